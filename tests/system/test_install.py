"""make demo and make install, from the programs that are built. slow_install.py starts afresh."""

import os

import pytest

from support.installed import assert_main_job, make
from support.machine import BIN, BUILD, ROOT, run


def files_under(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


def make_built(*arguments):
    return make(ROOT, f"BUILD={BUILD}", "--old-file=all", *arguments)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    make_built("install", f"PREFIX={folder}")
    return folder


def test_the_demo_fits_a_screen_and_leaves_nothing(tmp_path):
    said = assert_main_job(BUILD, tmp_path)
    assert len(said.splitlines()) <= 40
    assert not list(tmp_path.iterdir())


def test_uninstall_removes_all_but_a_changed_configuration(tmp_path):
    root = tmp_path / "a stage"
    make_built("install", f"DESTDIR={root}", "PREFIX=/usr")
    assert {"usr/bin/cellgate-fabric", "usr/share/man/man5/cellgate.conf.5",
            "usr/share/cellgate/mibs/CELLGATE-NAMES", "usr/share/snmp/mibs/CELLGATE-MIB",
            "usr/share/cellgate/wireshark/gsmp.lua"} < set(files_under(root))
    assert "ExecStart=/usr/bin/cellgate run -c /etc/cellgate/lab.conf" in (
        root / "usr/lib/systemd/system/cellgate@.service").read_text().replace("%i", "lab")
    (root / "etc/cellgate/cellgate.conf").write_text("; mine\n")
    make_built("install", f"DESTDIR={root}", "PREFIX=/usr")
    make_built("uninstall", f"DESTDIR={root}", "PREFIX=/usr")
    assert files_under(root) == ["etc/cellgate/cellgate.conf"]
    assert (root / "etc/cellgate/cellgate.conf").read_text() == "; mine\n"


@pytest.mark.parametrize("typed, programs, settings", [
    ("/usr/local/", "/usr/local/bin", "/etc"),
    ("~/.local", "/home/me/.local/bin", "/home/me/.local/etc"),
])
def test_a_prefix_as_people_type_it(tmp_path, monkeypatch, typed, programs, settings):
    monkeypatch.setenv("HOME", "/home/me")
    make_built("install", f"DESTDIR={tmp_path}", f"PREFIX={typed}")
    unit, = tmp_path.rglob("cellgate.service")
    assert f"={programs}/cellgate run -c {settings}/cellgate/cellgate.conf" in unit.read_text()
    assert {f"{programs[1:]}/cellgate", f"{settings[1:]}/cellgate/cellgate.conf"} < set(
        files_under(tmp_path))


@pytest.mark.parametrize("unit", ["cellgate.service", "cellgate@.service"])
def test_systemd_accepts_the_unit_and_finds_it_hardened(prefix, unit):
    path = prefix / "lib/systemd/system" / unit
    assert unit[:8] not in run("systemd-analyze", "verify", "--man=no", path).stderr
    run("systemd-analyze", "security", "--offline=yes", "--threshold=20", path)


def test_every_program_has_a_clean_manual_page(prefix):
    for name in [*os.listdir(prefix / "bin"), "cellgate.conf"]:
        page, = prefix.glob(f"share/man/man?/{name}.?")
        done = run("man", "--warnings", "-l", page)
        assert name in done.stdout and "troff" not in done.stderr


@pytest.mark.parametrize("line, expected", [
    ("cellgate dis", "disconnect"),
    ("cellgate -c x show con", "connections"),
    ("cellgate port 1 line t", "test"),
    ("cellgate connect 1/1 2/2 --one", "--one-way"),
    ("cellgate-gsmp -c Makef", "Makefile"),
    ("gsmpctl --json delete-t", "delete-tree"),
    ("gsmpctl add-branch --bi", "--bidirectional"),
    ("cellhost re", "receive"),
])
def test_completion(prefix, line, expected):
    program, *rest = line.split()
    script = """source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _cellgate "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
    done = run("bash", "-c", script, prefix / "share/bash-completion/completions" / program,
               BIN / program, *rest, cwd=ROOT)
    assert done.stdout.split() == [expected]
