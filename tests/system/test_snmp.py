"""What a manager reads: IF-MIB, ATM-MIB, GSMP-MIB and CELLGATE-MIB, through a real snmpd."""

import random
import socket

import pytest

from support.cells import cell, frame_cells
from support.gsmp_wire import CPLANE, V1
from support.machine import free_port, wait_for
from support.snmp import BASE, V3, index

ONE, TWO, THREE = BASE + 1, BASE + 2, BASE + 3
CONTROLLER = "02:00:00:00:00:09"


def test_ports_stand_beside_the_hosts_interfaces(snmp):
    names = snmp.column("ifName")
    assert names[str(socket.if_nametoindex("lo"))] == "lo"
    assert list(names.items())[-4:] == [(str(BASE + port), f"atm{port}") for port in (1, 2, 3, 4)]
    expected = {
        "ifIndex": ONE, "ifDescr": "Cellgate ATM port 1", "ifType": "atm",
        "ifSpeed": 353207 * 53 * 8, "ifHighSpeed": 150, "ifPhysAddress": "", "ifAlias": "",
        "ifAdminStatus": "up", "ifOperStatus": "up", "ifConnectorPresent": "false",
        "ifLinkUpDownTrapEnable": "enabled", "atmInterfaceMaxVpcs": 4096,
        "atmInterfaceMaxVccs": 65536, "atmInterfaceMaxActiveVpiBits": 12, "atmInterfaceIlmiVci": 0}
    assert snmp.get(*(f"{name}.{ONE}" for name in expected)) == list(expected.values())


def test_speeds_suit_an_nms_at_both_extremes(new_snmp):
    snmp = new_snmp(sections={"port 1": {"rate": 10, "header": "uni"},
                              "port 2": {"rate": "unlimited"}})
    assert snmp.get(f"ifSpeed.{ONE}", f"ifHighSpeed.{ONE}") == [4240, 1]
    assert snmp.get(f"ifSpeed.{TWO}") == 2**32 - 1 and snmp.get(f"ifHighSpeed.{TWO}") > 4295
    assert snmp.get(f"atmInterfaceMaxVpcs.{ONE}", f"cellgatePortHeader.{ONE}") == [256, "uni"]


def test_counters_have_rfc_2515s_meanings(snmp):
    snmp.switch.cli("connect", "1/0/100", "2/0/200")
    snmp.switch.cable(2)
    damaged = bytes([1]) + cell(0, 100)[1:]
    snmp.switch.cable(1).send(damaged, b"short", b"short", *[cell(0, 999)] * 4,
                              *frame_cells(0, 100, bytes(100)))
    snmp.wait(f"ifHCOutOctets.{TWO}", 3 * 53)
    snmp.wait(f"cellgateBranchOutCells.{index((1, 0, 100), (2, 0, 200))}", 3)
    expected = {
        f"ifInOctets.{ONE}": 7 * 53, f"ifHCInOctets.{ONE}": 7 * 53, f"ifOutOctets.{TWO}": 3 * 53,
        f"ifInErrors.{ONE}": 1, f"ifInUnknownProtos.{ONE}": 4, f"ifOutOctets.{ONE}": 0,
        f"cellgatePortBadDatagrams.{ONE}": 2, f"cellgatePortOutFrames.{TWO}": 1,
        f"cellgateConnectionInCells.{ONE}.0.100": 3, f"cellgateConnectionInCells.{TWO}.0.200": 0,
        f"atmInterfaceConfVccs.{ONE}": 1, "cellgateConnections.0": 2}
    wait_for(lambda: snmp.get(*expected) == list(expected.values()), expected)
    assert sum(snmp.column("cellgateRoomCells").values()) == 3
    wait_for(lambda: "1/0/999" in snmp.column("cellgateEventLabel").values())


def test_status_follows_the_port_and_its_line(snmp):
    snmp.switch.cli("connect", "1/0/100", "2/0/200")
    for change, admin, oper in [(("line", "down"), "up", "down"),
                                (("line", "test"), "up", "testing"),
                                (("line", "up"), "up", "up"), (("down",), "down", "down")]:
        snmp.switch.cli("port", 1, *change)
        snmp.wait(f"ifOperStatus.{ONE}", oper)
        carries = "up" if oper == "up" else "down"
        assert snmp.get(f"ifAdminStatus.{ONE}", f"atmVclOperStatus.{ONE}.0.100") == [admin, carries]
        assert list(snmp.column("atmVcCrossConnectH2LOperStatus").values()) == [carries]
    before, changed, now = snmp.get(f"ifLastChange.{TWO}", f"ifLastChange.{ONE}", "sysUpTime.0")
    assert before < changed <= max(now, snmp.get("sysUpTime.0"))


def test_rows_follow_ports_as_they_come_and_go(snmp):
    snmp.switch.add_port(1000000)
    del snmp.switch.sections["port 2"]
    snmp.switch.write()
    snmp.switch.cli("reload")
    ports = [str(BASE + port) for port in (1, 3, 4, 1000000)]
    wait_for(lambda: [key for key in snmp.column("ifType") if int(key) > BASE] == ports)
    wait_for(lambda: list(snmp.column("atmInterfaceMaxVccs")) == ports)
    assert snmp.get(f"ifName.{TWO}") is None


def test_cross_connects_pair_branches_and_keep_their_indexes(new_snmp, new_controller):
    snmp = new_snmp("gsmp")
    gsmp = new_controller(snmp.switch)
    pair, lone = [(1, 0, 100), (2, 0, 200)], [(1, 0, 101), (3, 0, 300)]
    root, leaves = (2, 1, 50), [(1, 1, 51), (3, 1, 52)]
    for source, to in pair, pair[::-1], lone[::-1], *((root, leaf) for leaf in leaves):
        gsmp.add_branch(source, to)
    snmp.switch.cli("connect", "4/7", "3/9")

    links = snmp.column("atmVclCrossConnectIdentifier")
    assert list(links) == [index(label) for label in sorted([*pair, *lone, root, *leaves])]
    both, one, tree = (links[index(label)] for label in (pair[0], lone[0], root))
    assert len({both, one, tree}) == 3
    rows = {index(both, *pair): ("up", "up"), index(one, *lone): ("down", "up"),
            index(tree, leaves[0], root): ("down", "up"),
            index(tree, root, leaves[1]): ("up", "down")}
    for side, name in enumerate(["L2H", "H2L"]):
        assert (snmp.column(f"atmVcCrossConnect{name}OperStatus")
                == {row: directions[side] for row, directions in rows.items()})
    casts = snmp.column("atmVclCastType")
    assert ([casts[index(label)] for label in (pair[0], lone[0], root, *leaves)]
            == ["p2p", "p2p", "p2mpRoot", "p2mpLeaf", "p2mpLeaf"])
    assert snmp.column("atmVclAdminStatus") == {}
    path = snmp.get(f"atmVplCrossConnectIdentifier.{THREE}.9")
    assert snmp.column("atmVpCrossConnectRowStatus") == {index(path, (3, 9), (4, 7)): "active"}

    snmp.switch.kill("fabric")
    snmp.switch.stop("agentx")
    snmp.switch.start("fabric", "agentx")
    assert snmp.column("atmVclCrossConnectIdentifier") == links


def test_tables_agree_with_the_database_across_many_pages(new_snmp, new_controller):
    snmp = new_snmp("gsmp")
    gsmp, dice = new_controller(snmp.switch), random.Random(5)

    def label(path):
        port = dice.randint(1, 4)
        return (port, dice.randrange(1, 40, 2)) if path else (port, 2 * dice.randint(0, 3),
                                                              dice.randint(32, 45))

    branches = {(label(path), label(path)) for path in [False] * 300 + [True] * 60}
    gsmp.pipeline([gsmp.build.add_branch(*branch) for branch in branches])
    indexes = {((port, vpi, vci or 0), (to, to_vpi, to_vci or 0)): number
               for port, vpi, vci, to, to_vpi, to_vci, number in snmp.switch.sql(
                   "SELECT in_port, in_vpi, in_vci, out_port, out_vpi, out_vci, cross_connect "
                   "FROM branches")}
    assert len(indexes) == len(branches)

    def assert_rows(column, rows):
        wait_for(lambda: list(snmp.column(column))
                 == [index(*row) for row in sorted(set(rows))], column)

    for column in "cellgateBranchOrigin", "cellgateBranchOutCells":
        assert_rows(column, indexes)
    for column in "cellgateConnectionKind", "cellgateConnectionInCells":
        assert_rows(column, [branch[:1] for branch in indexes])
    for kind, size in ("Vc", 3), ("Vp", 2):
        own = [branch for branch in indexes if bool(branch[0][2]) == (kind == "Vc")]
        assert_rows(f"atm{kind}lRowStatus", [(end[:size],) for branch in own for end in branch])
        assert_rows(f"atm{kind}CrossConnectRowStatus",
                    [(indexes[branch], min(branch)[:size], max(branch)[:size]) for branch in own])
    assert len(snmp.column("cellgateAuditAction")) == 200


@pytest.mark.parametrize("populated", [False, True])
def test_getnext_is_in_order_from_any_index(new_snmp, populated):
    pvcs = ["1/0/100 2/0/200", "1/4095/65535 4/0/32 one-way", "1/5 2/4095", "2/1/32 2/1/33"]
    snmp = new_snmp(sections={"connections": {"pvc": pvcs}} if populated else None)

    def names(program, *oids):
        lines = snmp.read(program, *oids, options=("-On", "-Oq", "-Ir")).splitlines()
        return [tuple(map(int, line.split()[0][1:].split("."))) for line in lines if line[0] == "."]

    dice = random.Random(populated)
    for root, depth in ("interfaces", 10), ("atmMIB", 11), ("gsmpMIB", 11), ("cellgateMIB", 14):
        every = names("snmpbulkwalk", root)
        assert every == sorted(set(every))
        probes = [oid[:dice.randint(min(depth, len(oid)) - 1, len(oid))] + tail
                  for oid in dice.choices(every, k=20)
                  for tail in [(), (0,), (2**32 - 1,), (2**31, 7), (65536,), (1,) * 40]]
        probes = [oid for oid in probes if oid < every[-1]]
        for at in range(0, len(probes), 20):
            batch = probes[at:at + 20]
            assert (names("snmpgetnext", *("." + ".".join(map(str, oid)) for oid in batch))
                    == [min(oid for oid in every if oid > probe) for probe in batch])


def test_get_tells_a_missing_object_from_a_missing_instance(snmp):
    for name, absent in [("atmVclOperStatus.1.0.100", "Instance"),
                         (f"atmVclOperStatus.{ONE}", "Instance"),
                         (f"atmVclOperStatus.{ONE}.0.4294967295", "Instance"),
                         (f"cellgatePortStatus.{ONE}.0", "Instance"),
                         ("cellgatePorts.1", "Instance"),
                         (f"atmVclEntry.8.{ONE}.0.100", "Object")]:
        assert f"No Such {absent}" in snmp.read("snmpget", name, options=("-Ir",)), name


def test_a_walk_stays_in_order_while_the_table_changes(new_snmp, new_controller):
    snmp = new_snmp("gsmp")
    gsmp = new_controller(snmp.switch)
    gsmp.pipeline([gsmp.build.add_branch((1, 0, vci), (2, 0, vci)) for vci in range(100, 140, 2)])
    name, seen = "atmVclRowStatus", []
    while (name := snmp.next(name)).startswith(f"atmVclRowStatus.{ONE}."):
        seen.append(vci := int(name.rsplit(".", 1)[1]))
        for gone in vci, vci + 2:
            gsmp.attempt.delete_tree((1, 0, gone))
        gsmp.add_branch((1, 0, vci - 1), (3, 0, vci))
    assert seen == list(range(100, 140, 4))


def test_every_version_of_snmp_reads_the_same(snmp):
    snmp.switch.cli("connect", "1/0/100", "2/0/200")
    everything = snmp.walk("cellgateConnectionTable")
    assert snmp.using(*V3).walk("cellgateConnectionTable") == everything
    old = snmp.using("-v1", "-c", "public")
    assert old.walk("cellgateConnectionTable").items() < everything.items()
    assert f"ifAlias.{ONE}" in old.walk("ifXTable")
    assert "cellgateNotificationsSent.0" in old.walk("cellgateMIB")


def test_gsmp_mib_shows_listeners_and_sessions(new_snmp, new_controller):
    snmp = new_snmp("gsmp", sections={"gsmp inband": {"atm": "3/0/15", "timer": "2s"}})
    (main, port), = snmp.column("gsmpTcpIpEncapPortNumber").items()
    (inband, vci), = snmp.column("gsmpAtmEncapVci").items()
    assert (port, vci) == (snmp.switch.gsmp_port, 15)
    assert snmp.get(f"gsmpTcpIpEncapAddress.{main}") == bytes([127, 0, 0, 1])
    assert snmp.get(f"gsmpAtmEncapIfIndex.{inband}", f"gsmpSwitchTimer.{inband}") == [THREE, 20]
    assert snmp.column("gsmpSwitchSessionState") == {main: "null", inband: "null"}

    gsmp = new_controller(snmp.switch, name=CONTROLLER)
    session = f"{main}.2.0.0.0.0.9"
    code = gsmp.code.delete_tree((1, 0, 100))
    snmp.switch.cli("port", 2, "line", "down")
    snmp.wait(f"gsmpSessionStatPortDownEvents.{session}", 1)
    configuration = gsmp.switch_config()
    expected = {
        f"gsmpSessionStatFailureInds.{session}": 1, f"gsmpSessionLastFailureCode.{session}": code,
        f"gsmpSessionVersion.{session}": 2, f"gsmpSessionAdjacencyCount.{session}": 1,
        f"gsmpSwitchSessionState.{main}": "estab", f"gsmpSwitchName.{main}": "2:0:0:0:0:1",
        f"gsmpSwitchWindowSize.{main}": configuration.window}
    assert snmp.get(*expected) == list(expected.values())
    assert 0 < snmp.get(f"gsmpSessionTimer.{session}") <= 200
    received = snmp.get(f"gsmpSessionStatReceivedMessages.{session}")
    gsmp.pipeline([gsmp.build.switch_config()] * 100)
    wait_for(lambda: snmp.get(f"gsmpSessionStatReceivedMessages.{session}") >= received + 100)

    new_controller(snmp.switch, V1, name=CONTROLLER)
    snmp.wait(f"gsmpSessionVersion.{session}", 1)
    assert sorted(snmp.column("cellgateSessionDialect").values()) == ["1.1", "2.0"]


def test_partitions_show_in_both_modules(new_snmp, new_controller):
    port = free_port()
    snmp = new_snmp("gsmp", sections={
        "gsmp tenants": {"tcp": f"127.0.0.1:{port}", "dialect": CPLANE},
        "partition 7": {"vc": [f"{n} in 0/100-199 out 0/200-299" for n in (1, 2)],
                        "max-connections": 5}})
    tenant = new_controller(port, CPLANE, partition=7)
    tenant.add_branch((1, 0, 100), (2, 0, 200))
    assert sorted(snmp.column("gsmpSwitchPartitionId").values()) == [b"\0", b"\0", b"\7"]
    (session, partition), = wait_for(lambda: snmp.column("gsmpSessionPartitionId")).items()
    entity = session.rsplit(".", 6)[0]
    assert partition == b"\7"
    assert snmp.get(f"gsmpSwitchPartitionType.{entity}") == "fixedPartitionAssigned"
    snmp.wait("cellgatePartitionConnections.7", 1)
    assert snmp.get("cellgatePartitionMaxConnections.7", "cellgateRangeIfIndex.7.2",
                    "cellgateRangeOutputs.7.2",
                    f"cellgateConnectionPartition.{ONE}.0.100") == [5, TWO, "0/200-299", 7]
    assert list(snmp.column("atmVcCrossConnectL2HOperStatus").values()) == ["up"]
    stamp = f"atmVclLastChange.{TWO}.0.200"
    made = snmp.get(stamp)
    wait_for(lambda: snmp.get("sysUpTime.0") > made + 10)
    tenant.take_down(2)
    wait_for(lambda: snmp.get(stamp) > made + 1)
    assert list(snmp.column("atmVcCrossConnectL2HOperStatus").values()) == ["down"]
    assert snmp.get(f"atmVclOperStatus.{TWO}.0.200", f"ifOperStatus.{TWO}") == ["down", "up"]


def test_rooms_classes_and_the_audit_show(new_snmp, new_controller):
    snmp = new_snmp("gsmp")
    gsmp = new_controller(snmp.switch, name=CONTROLLER)
    gsmp.scheduler(2, 300, priority=3, size=64, threshold=32)
    gsmp.qos_class(1, 9)
    gsmp.qos_branch((1, 0, 100), (2, 0, 200), scheduler=300, qos_class=9)
    snmp.switch.cable(1).send(*[cell(0, 100)] * 5)
    snmp.wait(f"cellgateRoomCells.{TWO}.0.300", 5)
    snmp.wait("cellgateClassOutCells.0.9", 5)
    assert snmp.get(f"cellgateRoomSize.{TWO}.0.300", "cellgateClassMembers.0.9") == [64, 1]
    (row,), = snmp.switch.sql("SELECT id FROM audit WHERE action = 'add-branch'")
    assert (snmp.get(*(f"cellgateAudit{name}.{row}"
                       for name in ("Actor", "Result", "Input", "Output")))
            == [f"gsmp:{CONTROLLER}", "ok", "1/0/100", "2/0/200"])
    snmp.wait("cellgateDaemonState.2", "serving")
    assert (list(snmp.column("cellgateDaemonProcess").values())
            == [snmp.switch.processes[name].pid for name in ("fabric", "gsmp", "agentx")])


def test_last_change_stands_while_a_port_stays_down(snmp):
    snmp.switch.cli("port", 4, "down")
    went_down = snmp.switch.sql("SELECT changed_at FROM ports WHERE port = 4")
    snmp.wait(f"ifOperStatus.{BASE + 4}", "down")
    stamp = snmp.get(f"ifLastChange.{BASE + 4}")
    wait_for(lambda: snmp.get("sysUpTime.0") > stamp + 10, "time to pass")
    snmp.switch.cli("port", 4, "line", "down")
    snmp.switch.cli("port", 4, "up")
    assert snmp.switch.sql("SELECT changed_at FROM ports WHERE port = 4") == went_down
    snmp.switch.cli("port", 4, "line", "up")
    wait_for(lambda: snmp.get(f"ifLastChange.{BASE + 4}") > stamp + 5, "the stamp to move")
