"""From a fresh clone, and from the package. `make install-check` runs these; `make test` not."""

import shutil

from support.installed import assert_demo_output, assert_main_job, make
from support.machine import BUILD, ROOT, run


def assert_works_from(prefix, scratch):
    (scratch / "view").mkdir()
    (scratch / "view/bin").symlink_to(prefix / "bin")
    (scratch / "view/mibs").symlink_to(prefix / "share/cellgate/mibs")
    assert_main_job(scratch / "view", scratch)


def test_a_clone_runs_the_demo_and_its_install_outlives_it(tmp_path):
    clone = tmp_path / "clone"
    run("git", "clone", ROOT.as_uri(), clone)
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
