"""How the fabric follows its configuration, at start and on a reload."""

import subprocess

import pytest

from support.cells import cell
from support.machine import BIN, run

BRANCHES = "select in_port, in_vci, out_port, out_vci, origin from branches order by 1, 2"


@pytest.fixture
def fabric(new_switch):
    switch = new_switch(sections={"connections": {"pvc": ["1/0/100 2/0/200"]}})
    return switch.start("fabric")


def reload(switch, status=0):
    switch.write()
    return switch.cli("reload", status=status).stderr


def carries(switch, arriving, leaving):
    out = switch.cable(leaving[0])
    switch.cable(arriving[0]).send(cell(*arriving[1:]))
    return out.receive() == cell(*leaving[1:])


def counts(switch):
    return [(row["in_cells"], row["out_cells"]) for row in switch.show("connections")]


def test_pvcs_follow_the_file(fabric):
    assert carries(fabric, (2, 0, 200), (1, 0, 100))
    fabric.sections["connections"]["pvc"] = ["1/0/100 3/0/5 one-way"]
    reload(fabric)
    assert fabric.sql(BRANCHES) == [(1, 100, 3, 5, "config")]
    assert carries(fabric, (1, 0, 100), (3, 0, 5))
    assert fabric.sql("select distinct deleted_by from branch_history where deleted_at") == [
        ("config",)]


def test_a_pvc_changes_only_in_the_file(fabric):
    assert "configuration" in fabric.cli("disconnect", "1/0/100", status=1).stderr
    assert "cannot disconnect 1/0/100 from 2/0/200: " in fabric.cli(
        "disconnect", "1/0/100", "2/0/200", status=1).stderr
    assert "configuration" in fabric.cli(
        "connect", "--one-way", "1/0/100", "3/0/300", status=1).stderr
    assert len(fabric.sql(BRANCHES)) == 2


def test_a_restart_leaves_pvcs_as_they_were(fabric):
    history = fabric.sql("select * from branch_history")
    fabric.stop("fabric")
    assert fabric.start("fabric").sql("select * from branch_history") == history


def test_a_refused_reload_changes_nothing_and_lowers_no_counter(fabric):
    fabric.cli("connect", "3/0/300", "4/0/400")
    assert carries(fabric, (1, 0, 100), (2, 0, 200))
    before = counts(fabric), fabric.sql(BRANCHES), fabric.sql("select * from ports")
    second = fabric.sections.pop("port 2")
    fabric.add_port(5)
    fabric.sections["connections"]["pvc"] = ["5/0/500 1/0/1", "3/0/300 1/0/101"]
    complaint = reload(fabric, status=1)
    assert "cellgate.conf:" in complaint and "3/0/300" in complaint
    assert (counts(fabric), fabric.sql(BRANCHES), fabric.sql("select * from ports")) == before
    assert fabric.sql("select * from events") == []
    fabric.sections["port 2"] = second
    assert carries(fabric, (1, 0, 100), (2, 0, 200))


def test_no_cell_meets_a_small_reload_that_is_refused(fabric):
    fabric.cli("connect", "3/0/300", "4/0/400")
    fabric.sections["connections"]["pvc"] = [
        *(f"1/1/{vci} 2/1/{vci}" for vci in range(127)), "3/0/300 1/0/101"]
    fabric.write()
    for _ in range(5):
        client = subprocess.Popen([BIN / "cellgate", "-c", fabric.config, "reload"])
        while client.poll() is None:
            assert carries(fabric, (1, 0, 100), (2, 0, 200))
        assert client.returncode == 1


def test_two_ports_can_exchange_their_cables(fabric):
    one, two = fabric.cable(1), fabric.cable(2)
    ports = fabric.sections
    ports["port 1"], ports["port 2"] = ports["port 2"], ports["port 1"]
    reload(fabric)
    two.send(cell(0, 100))
    assert one.receive() == cell(0, 200)


def test_an_address_in_use_refuses_the_reload(fabric):
    fabric.add_port(5, local=f"127.0.0.1:{fabric.cable(3).socket.getsockname()[1]}")
    del fabric.sections["port 3"]
    assert "port 5: cannot listen" in reload(fabric, status=1)
    assert [row["port"] for row in fabric.show("ports")] == [1, 2, 3, 4]


def test_an_address_that_the_switch_itself_holds_asks_for_a_restart(fabric):
    held = fabric.sections["port 1"]["local"]
    fabric.sections["port 1"]["local"] = held.replace("127.0.0.1", "0.0.0.0")
    assert f"port 1 still holds {held}, so this change needs a restart" in reload(fabric, status=1)
    assert carries(fabric, (1, 0, 100), (2, 0, 200))


def test_a_reload_says_when_the_switch_reads_another_file(fabric):
    copy, link = fabric.folder / "copy.conf", fabric.folder / "link.conf"
    copy.write_text(fabric.config.read_text())
    link.symlink_to(fabric.config)
    assert f"has read {fabric.config.resolve()}," in run("cellgate", "reload", "-c", copy).stderr
    assert run("cellgate", "reload", "-c", link).stderr == reload(fabric) == ""


def test_the_folders_change_only_with_a_restart(fabric):
    fabric.sections["switch"].update({"state-dir": "other", "run-dir": "state/run"})
    assert "restart" in reload(fabric, status=1)


def test_a_start_that_would_strand_a_connection_is_refused(fabric):
    fabric.cli("connect", "3/300/1", "4/0/400")
    fabric.stop("fabric")
    audit = fabric.sql("select * from audit")
    fabric.sections["port 3"]["header"] = "uni"
    fabric.write()
    assert "3/300/1" in run("cellgate-fabric", "-c", fabric.config, status=1).stderr
    assert fabric.sql("select * from audit") == audit


def test_a_second_fabric_harms_nothing(fabric):
    assert "already running" in run("cellgate-fabric", "-c", fabric.config, status=1).stderr
    assert carries(fabric, (1, 0, 100), (2, 0, 200))
    fabric.cli("connect", "3/0/300", "4/0/400")


def test_a_second_fabric_with_its_own_run_folder_is_refused(fabric, new_switch):
    other = new_switch(sections={"switch": {"state-dir": fabric.database.parent, "run-dir": "run"}})
    complaint = run("cellgate-fabric", "-c", other.config, status=1).stderr
    assert f"another switch is already running on {fabric.database}" in complaint


@pytest.mark.parametrize("network", ["192.168.1/24", "010.0.0.0/8", "10"])
def test_a_network_is_not_guessed_at(new_switch, network):
    switch = new_switch(sections={"gsmp main": {"allow": network}})
    assert "is not a network" in switch.cli("check", status=1).stderr


def test_a_long_reload_is_undone_while_cells_flow(fabric):
    fabric.cli("connect", "3/0/300", "4/0/400")
    many = [f"1/1/{vci} 2/1/{vci}" for vci in range(2000)]
    fabric.sections["connections"]["pvc"] = many
    reload(fabric)
    fabric.add_port(5)
    del fabric.sections["port 2"]
    fabric.sections["connections"]["pvc"] = [
        *(pvc.replace(" 2/", " 5/") for pvc in many), "3/0/300 1/0/101"]
    fabric.write()
    client = subprocess.Popen([BIN / "cellgate", "-c", fabric.config, "reload"])
    while client.poll() is None:
        fabric.cable(1).send(cell(1, 5))
        assert carries(fabric, (3, 0, 300), (4, 0, 400))
    assert client.returncode == 1
    assert fabric.sql("select count(*) from branches where 2 in (in_port, out_port)") == [(4000,)]
    fabric.cli("audit", "verify")


def test_a_narrower_header_leaves_a_label_range_that_makes_sense(switch, gsmp):
    gsmp.label_range(1, "V", vpis=(300, 400))
    switch.sections["port 1"]["header"] = "uni"
    reload(switch)
    assert gsmp.label_range(1, "QV").vpis == (255, 255)
