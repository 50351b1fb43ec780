"""From a fresh clone, and from the package. `make install-check` runs these; `make test` not."""

import re
import shutil

from support.installed import assert_demo_output, assert_main_job, make
from support.machine import BUILD, ROOT, run


def assert_works_from(prefix, scratch):
    (scratch / "view").mkdir()
    (scratch / "view/bin").symlink_to(prefix / "bin")
    (scratch / "view/mibs").symlink_to(prefix / "share/cellgate/mibs")
    assert_main_job(scratch / "view", scratch)


def publish(repository):
    """The URL of a repository that holds this tree as it is now, committed or not."""
    git = "git", f"--git-dir={repository}", f"--work-tree={ROOT}"
    run("git", "init", "--bare", repository)
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-mAll")
    return repository.as_uri()


def test_a_clone_runs_the_demo_and_its_install_outlives_it(tmp_path):
    clone = tmp_path / "clone"
    run("git", "clone", publish(tmp_path / "origin.git"), clone)
    assert_demo_output(make(clone, "demo"))
    make(clone, "install", f"PREFIX={tmp_path}/prefix")
    assert run("git", "-C", clone, "status", "--porcelain").stdout == ""
    shutil.rmtree(clone)
    assert_works_from(tmp_path / "prefix", tmp_path)


def test_the_packages_files_do_the_main_job(tmp_path):
    package, = BUILD.glob("cellgate_*.deb")
    run("dpkg-deb", "--raw-extract", package, tmp_path / "root")
    assert "/etc/cellgate/cellgate.conf" in (tmp_path / "root/DEBIAN/conffiles").read_text()
    assert "systemd-sysusers" in (tmp_path / "root/DEBIAN/postinst").read_text()
    assert_works_from(tmp_path / "root/usr", tmp_path)


def system_calls(names):
    """The calls that these names and systemd's @groups stand for."""
    calls = {name for name in names if name[0] != "@"}
    for group in set(names) - calls:
        listing = run("systemd-analyze", "syscall-filter", group).stdout
        calls |= system_calls(re.findall(r"(?m)^ +([@\w-]+)$", listing))
    return calls


def test_the_units_filter_allows_every_call_that_the_switch_makes(tmp_path):
    unit, allowed = (ROOT / "etc/cellgate.service.in").read_text(), set()
    for deny, names in re.findall(r"(?m)^SystemCallFilter=(~?)(.*)", unit):
        calls = system_calls(names.split())
        allowed = allowed - calls if deny else allowed | calls
    assert_main_job(BUILD, tmp_path, under=["strace", "-f", "-o", tmp_path / "trace"])
    made = set(re.findall(r"(?m)^\d+ +(\w+)\(", (tmp_path / "trace").read_text("latin-1")))
    # Only as root does SQLite call fchown, to give its log to the database's owner.
    assert "recvmmsg" in made and made - allowed <= {"fchown"}
