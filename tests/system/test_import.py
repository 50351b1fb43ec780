"""cellgate import, and whether what it prints switches cells."""

import json
import re
import zipfile

import pytest

from support.cells import cell
from support.machine import ROOT, free_port, run

SAMPLES = ROOT / "tests/fuzz/ctl/fuzz_import.seeds"
TWO = "IF:A0:udp:1:127.0.0.1:2\nIF:A1:udp:3:127.0.0.1:4\n"


def imported(text, *options, status=0):
    return run("cellgate", "import", "-", *options, input=text, status=status)


def settings(text, key):
    return re.findall(rf"^{key} = (.*)$", text, re.M)


def project(mappings):
    node = {"name": "ATM1", "node_type": "atm_switch", "properties": {"mappings": mappings}}
    return json.dumps({"topology": {"nodes": [node]}})


def test_a_dynamips_file_switches_cells(new_switch):
    switch = new_switch(ports=2)
    source = "".join("IF:A{}:udp:{}:localhost:{}\n".format(n, *switch.udp_ports(n)) for n in (1, 2))
    source += "VC:A1:0:5:A2:1:6\nVP:A2:10:A1:20\n"
    switch.config.write_text(imported(source).stdout)
    one, two = switch.cable(1), switch.cable(2)
    switch.start("fabric")
    one.send(cell(0, 5, b"channel"))
    assert two.receive() == cell(1, 6, b"channel")
    two.send(cell(1, 6, b"one way only"), cell(10, 77, b"path"))
    assert one.receive() == cell(20, 77, b"path")


def test_a_gns3_project_switches_cells_both_ways(new_switch):
    switch = new_switch(ports=0)
    text = imported(project({"1:0:100": "10:0:200", "10:0:200": "1:0:100"})).stdout
    text = re.sub(r"(?m):\d{4,5}$", lambda _: f":{free_port()}", text)
    switch.config.write_text(text)
    for number, local, remote in zip((1, 10), settings(text, "local"), settings(text, "remote")):
        switch.add_port(number, local=local, remote=remote)
    one, ten = switch.cable(1), switch.cable(10)
    switch.start("fabric")
    one.send(cell(0, 100, b"there"))
    assert ten.receive() == cell(0, 200, b"there")
    ten.send(cell(0, 200, b"back"))
    assert one.receive() == cell(0, 100, b"back")


def test_pairs_merges_and_links_that_are_not_udp():
    done = run("cellgate", "import", SAMPLES / "dynamips.cfg")
    assert settings(done.stdout, "pvc") == [
        "1/0/5 3/1/6 one-way", "1/10 2/20", "2/0/5 3/1/6 one-way"]
    assert settings(done.stdout, "local") == ["127.0.0.1:10001", "[::1]:10003", "127.0.0.1:10005"]
    assert "dynamips.cfg:4: A2 was a unix link" in done.stderr


def test_a_projects_switches_are_cabled_to_each_other():
    first = run("cellgate", "import", SAMPLES / "project.gns3")
    second = run("cellgate", "import", SAMPLES / "project.gns3", "--node", "atm2").stdout
    assert settings(first.stdout, "pvc") == ["1/0/100 10/0/200", "1/5 2/7"]
    assert settings(first.stdout, "remote")[-1:] == settings(second, "local")
    assert settings(first.stdout, "local")[-1:] == settings(second, "remote")
    assert settings(first.stdout, "tcp") != settings(second, "tcp")
    assert '"ATM2"' in first.stderr and 'left out the dynamips node "R1"' in first.stderr


@pytest.mark.parametrize("node", ["ATM1", "ATM2"])
def test_a_project_of_gns3_version_1_means_the_same(node):
    old, new = (run("cellgate", "import", SAMPLES / name, "--node", node).stdout
                for name in ("version1.gns3", "project.gns3"))
    assert old.replace("C7200", "dynamips") == new


def test_channels_with_reserved_vcis_beside_paths(tmp_path):
    lines = "VP:A0:3:A1:4\nVP:A1:4:A0:3\nVC:A0:6:2:A1:8:3\nVC:A1:8:3:A0:6:2\n"
    (tmp_path / "lab.conf").write_text(imported(TWO + lines).stdout)
    checked = run("cellgate", "check", "-c", tmp_path / "lab.conf").stdout
    assert settings(checked, "pvc") == ["1/3 2/4", "1/6/2 2/8/3"]


def test_what_is_left_out_is_named_and_stays_a_comment():
    done = imported(project({"1:5000": "2:1", "1:1\n[port 9]": "2:2", "1:0:9": "2:0:9"}))
    assert "1/5000: a VPI runs from 0 to 4095" in done.stderr
    assert settings(done.stdout, "pvc") == ["1/0/9 2/0/9"]
    assert "\n[port 9]" not in done.stdout


@pytest.mark.parametrize("name", ["dynamips.cfg", "project.gns3"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(tmp_path, name, encoding):
    text = (SAMPLES / name).read_text().replace("VC:A0", "vc:a0").replace("\n", "\r\n\t")
    (tmp_path / name).write_bytes(text.rstrip().encode(encoding))
    assert (run("cellgate", "import", tmp_path / name).stdout
            == run("cellgate", "import", SAMPLES / name).stdout)


@pytest.mark.parametrize("text, cause", [
    (TWO + "VX:A0:1:A1:1", ':3: "VX" is not the IF, VP or VC'),
    (TWO + "VP:A0:1:A11:1", ':3: no IF line above this one names "A11"; did you mean "A1"?'),
    (TWO + "VC:A0:1:A1:1", ":3: write VC:IN:VPI:VCI:OUT:VPI:VCI"),
    (TWO + "IF:a0:udp:5:127.0.0.1:6", ":3: interface a0 is already on line 1"),
    (TWO + "IF:A2:udp:3:127.0.0.1:6", ":3: UDP port 3 is already taken on line 2"),
    (TWO + "VP:A0:1:A1:2\nVC:A0:1:9:A1:0:9",
     ":4: 1/1/9 to 2/0/9 conflicts with 1/1 to 2/2 on line 3"),
    (project({"1:1": "2:2", "2:2": "3:3"}), "2/2 to 3/3 conflicts with 2/2 to 1/1"),
    ('{\n"topology": [}', ":2: bad JSON"),
    ("{}", "no ATM switch"),
    ("", "neither a GNS3 project nor"),
])
def test_mistakes(text, cause):
    done = imported(text, status=1)
    assert cause in done.stderr and not done.stdout


def test_a_portable_project_must_be_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "lab.gns3project", "w") as archive:
        archive.writestr("project.gns3", project({"1:5": "2:7"}))
    done = run("cellgate", "import", tmp_path / "lab.gns3project", status=1)
    assert "unpack it, and import its .gns3 file" in done.stderr and not done.stdout


@pytest.mark.parametrize("command, limit", [(["import"], 8), (["check", "-c"], 64)])
def test_a_file_past_the_limit_is_refused(tmp_path, command, limit):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate((limit << 20) + 1)
    done = run("cellgate", *command, tmp_path / "huge", status=1)
    assert f"larger than the limit of {limit} MiB" in done.stderr
