"""What a manager writes: ports, and RFC 2515's procedures for permanent connections."""

import sqlite3
from contextlib import closing

import pytest

from support.cells import cell, parse
from support.machine import wait_for
from support.snmp import BASE, V3, Refused, index

ONE, TWO = BASE + 1, BASE + 2
LOW, HIGH = (1, 0, 100), (2, 0, 200)
A, B, ROW = index(LOW), index(HIGH), index(7, LOW, HIGH)
PVC = {f"atmVclRowStatus.{A}": "createAndGo", f"atmVclRowStatus.{B}": "createAndGo",
       f"atmVcCrossConnectRowStatus.{ROW}": "createAndGo",
       f"atmVcCrossConnectAdminStatus.{ROW}": "up"}


def branches(snmp):
    return snmp.switch.sql("SELECT in_port, out_port, origin FROM branches ORDER BY 1, 2")


def assert_carries(snmp, source, to):
    cable = snmp.switch.cable(to[0])
    snmp.switch.cable(source[0]).send(cell(*source[1:]))
    assert parse(cable.receive())[:2] == to[1:]


def changes(snmp):
    rows = snmp.switch.sql("SELECT action FROM audit WHERE actor = 'snmp' AND result = 'ok'")
    return [action for action, in rows]


def test_port_settings_are_durable_and_audited(snmp):
    settings = {f"ifAlias.{ONE}": "to the lab's \\rack; 100%s",
                f"ifLinkUpDownTrapEnable.{ONE}": "disabled",
                f"ifAdminStatus.{TWO}": "down", f"cellgatePortTransmitRate.{ONE}": 1000,
                f"cellgatePortStatus.{ONE}": "externalLoopback"}
    snmp.using(*V3).set(settings)
    assert sorted(changes(snmp)) == ["loop-back", "set-alias", "set-link-traps", "set-rate",
                                     "take-down"]
    snmp.switch.kill("fabric")
    snmp.switch.stop("agentx")
    snmp.switch.start("fabric", "agentx")
    (alias,), = snmp.switch.sql("SELECT alias FROM ports WHERE port = 1")
    assert alias == settings[f"ifAlias.{ONE}"]
    assert snmp.get(*settings) == list(settings.values())
    assert snmp.get(f"ifAdminStatus.{ONE}", f"ifSpeed.{ONE}") == ["testing", 424000]
    assert_carries(snmp, (1, 3, 77), (1, 3, 77))
    snmp.set({f"ifAdminStatus.{ONE}": "up", f"ifAlias.{ONE}": ("s", ""),
              f"ifAdminStatus.{TWO}": "testing"})
    assert snmp.get(f"ifAlias.{ONE}", f"cellgatePortStatus.{TWO}") == ["", "internalLoopback"]


def test_both_views_of_a_status_must_agree_in_one_set(snmp):
    admin, status = f"ifAdminStatus.{ONE}", f"cellgatePortStatus.{ONE}"
    assert snmp.refusal({admin: "up", status: "unavailable"}) == "inconsistentValue"
    snmp.set({status: "externalLoopback", admin: "testing", f"ifAdminStatus.{TWO}": "down"})
    assert snmp.refusal({status: "available", admin: "testing"}) == "inconsistentValue"
    assert snmp.get(status, f"cellgatePortStatus.{TWO}") == ["externalLoopback", "unavailable"]


def test_up_on_a_port_that_is_up_keeps_its_connections(new_snmp, new_controller):
    snmp = new_snmp("gsmp")
    new_controller(snmp.switch).add_branch(LOW, HIGH)
    snmp.set({f"ifAdminStatus.{ONE}": "up"})
    assert branches(snmp) == [(1, 2, "gsmp")] and not changes(snmp)


def test_a_channel_in_one_shot_and_its_retirement(snmp):
    snmp.set(dict(reversed(PVC.items())))
    assert branches(snmp) == [(1, 2, "snmp"), (2, 1, "snmp")]
    snmp.switch.kill("fabric")
    snmp.switch.start("fabric")
    assert_carries(snmp, LOW, HIGH)
    assert_carries(snmp, HIGH, LOW)
    snmp.switch.stop("agentx")
    snmp.switch.start("agentx")
    assert snmp.column("atmVclCrossConnectIdentifier") == {A: 7, B: 7}
    assert snmp.column("atmVcCrossConnectH2LOperStatus") == {ROW: "up"}
    snmp.set({name: "destroy" for name in PVC if "RowStatus" in name})
    assert not branches(snmp) and not snmp.walk("atmVclTable")
    snmp.set({name: "destroy" for name in PVC if "RowStatus" in name})


@pytest.mark.parametrize("kind, low, high", [("Vc", LOW, HIGH), ("Vp", (1, 5), (2, 6))])
def test_step_by_step(snmp, kind, low, high):
    link, table = f"atm{kind}l", f"atm{kind}CrossConnect"
    ends = [index(low), index(high)]
    descriptor = snmp.get("atmTrafficDescrParamIndexNext.0")
    snmp.set({f"atmTrafficDescrRowStatus.{descriptor}": "createAndWait"})
    assert snmp.get(*(f"{name}.{descriptor}" for name in (
        "atmTrafficDescrRowStatus", "atmTrafficDescrType", "atmServiceCategory",
        "atmTrafficFrameDiscard"))) == ["notInService", "atmNoClpNoScr", "ubr", "true"]
    snmp.set({f"atmTrafficDescrParam1.{descriptor}": 5000,
              f"atmServiceCategory.{descriptor}": "cbr"})
    snmp.set({f"atmTrafficDescrRowStatus.{descriptor}": "active"})
    for end in ends:
        snmp.set({f"{link}RowStatus.{end}": "createAndWait"})
        snmp.set({f"{link}{way}TrafficDescrIndex.{end}": descriptor
                  for way in ("Receive", "Transmit")})
    assert snmp.column(f"{link}AdminStatus") == dict.fromkeys(ends, "down")
    assert snmp.column(f"{link}CrossConnectIdentifier") == {}

    number = snmp.get(f"{table}IndexNext.0")
    assert snmp.get(f"{table}IndexNext.0") != number
    row = index(number, low, high)
    snmp.set({f"{table}RowStatus.{row}": "createAndWait"})
    assert snmp.column(f"{link}CrossConnectIdentifier") == dict.fromkeys(ends, number)
    assert snmp.column(f"{link}AdminStatus") == {}
    assert snmp.refusal({f"{table}RowStatus.{row}": "active"}) == "inconsistentValue"
    snmp.set({f"{link}RowStatus.{end}": "active" for end in ends})
    snmp.set({f"{table}RowStatus.{row}": "active"})
    assert not branches(snmp) and snmp.get(f"{table}L2HOperStatus.{row}") == "down"

    snmp.set({f"{table}AdminStatus.{row}": "up"})
    assert snmp.get(f"{table}L2HOperStatus.{row}", f"{link}OperStatus.{ends[1]}") == ["up", "up"]
    assert_carries(snmp, (*low, 9)[:3], (*high, 9)[:3])
    snmp.wait(f"cellgatePortGuaranteedRate.{TWO}", 5000)
    snmp.set({f"{table}AdminStatus.{row}": "down"})
    assert not branches(snmp) and snmp.get(f"{table}RowStatus.{row}") == "active"
    for name in f"{table}RowStatus.{row}", *(f"{link}RowStatus.{end}" for end in ends), \
            f"atmTrafficDescrRowStatus.{descriptor}":
        snmp.set({name: "destroy"})
        assert snmp.get(name) is None


@pytest.mark.parametrize("kind, counter",
                         [("atmNoClpScr", "InDiscards"), ("atmClpTaggingScr", "TaggedCells")])
def test_a_descriptor_polices(snmp, kind, counter):
    snmp.set({**PVC, f"atmVclReceiveTrafficDescrIndex.{A}": 1,
              f"atmVclTransmitTrafficDescrIndex.{B}": 1,
              "atmTrafficDescrRowStatus.1": "createAndGo", "atmTrafficDescrType.1": kind,
              "atmTrafficDescrParam1.1": 100000, "atmTrafficDescrParam2.1": 1,
              "atmTrafficDescrParam3.1": 10, "atmServiceCategory.1": "nrtVbr",
              "atmTrafficFrameDiscard.1": "false"})
    far = snmp.switch.cable(2)
    snmp.switch.cable(1).send(*[cell(0, 100)] * 50)
    snmp.wait(f"cellgateConnectionInCells.{A}", 50)
    excess = snmp.get(f"cellgateConnection{counter}.{A}")
    assert 30 <= excess <= 40
    cells = [parse(far.receive()) for _ in range(50 - excess if counter == "InDiscards" else 50)]
    assert sum(not each.clp for each in cells) == 50 - excess


def test_a_tree_shares_one_index(snmp):
    leaves = [HIGH, (3, 0, 300)]
    snmp.set({f"atmVclRowStatus.{A}": "createAndGo", f"atmVclCastType.{A}": "p2mpRoot"})
    for leaf in leaves:
        snmp.set({f"atmVclRowStatus.{index(leaf)}": "createAndGo",
                  f"atmVclCastType.{index(leaf)}": "p2mpLeaf",
                  f"atmVcCrossConnectRowStatus.{index(7, LOW, leaf)}": "createAndGo",
                  f"atmVcCrossConnectAdminStatus.{index(7, LOW, leaf)}": "up"})
    assert branches(snmp) == [(1, 2, "snmp"), (1, 3, "snmp")]
    assert list(snmp.column("atmVcCrossConnectH2LOperStatus").values()) == ["down", "down"]
    snmp.set({f"atmVcCrossConnectRowStatus.{ROW}": "destroy"})
    assert_carries(snmp, LOW, leaves[1])


def test_the_leaves_of_a_tree_have_one_contract(snmp):
    def leaf(label, descriptor):
        return {f"atmVclRowStatus.{index(label)}": "createAndGo",
                f"atmVclCastType.{index(label)}": "p2mpLeaf",
                f"atmVclTransmitTrafficDescrIndex.{index(label)}": descriptor,
                f"atmVcCrossConnectRowStatus.{index(7, LOW, label)}": "createAndGo"}

    snmp.set({**cbr(1, 100), **cbr(2, 5000), **cbr(3, 100), **leaf(HIGH, 1),
              f"atmVclRowStatus.{A}": "createAndGo", f"atmVclCastType.{A}": "p2mpRoot"})
    for other in 0, 2:
        assert snmp.refusal(leaf((3, 0, 300), other)) == "inconsistentValue"
    snmp.set(leaf((3, 0, 300), 3))
    snmp.set({f"atmVcCrossConnectAdminStatus.{row}": "up"
              for row in snmp.column("atmVcCrossConnectRowStatus")})
    assert branches(snmp) == [(1, 2, "snmp"), (1, 3, "snmp")]


def test_a_cross_connect_cannot_leave_its_partition(new_snmp):
    snmp = new_snmp(sections={"partition 7": {"vc": "1 in 0/100-199 out 0/100-199"}})
    status = f"atmVcCrossConnectRowStatus.{ROW}"
    snmp.set({**PVC, status: "createAndWait"})
    assert snmp.refusal({status: "active"}) == "inconsistentValue"


def test_each_refusal_has_its_error_and_changes_nothing(new_snmp):
    snmp = new_snmp(sections={"port 3": {"header": "uni"}, "connections": {"pvc": "3/0/50 4/0/50"}})
    free, other = index((1, 0, 101)), index((2, 0, 201))
    snmp.set({**PVC, "atmTrafficDescrRowStatus.1": "createAndGo", "atmTrafficDescrParam1.1": 1000,
              f"atmVclReceiveTrafficDescrIndex.{A}": 1, f"atmVclRowStatus.{free}": "createAndGo",
              f"atmVclRowStatus.{other}": "createAndGo"})
    configured = next(row for row in snmp.column("atmVcCrossConnectRowStatus") if row != ROW)
    made = changes(snmp)
    go, destroy = ("i", 4), ("i", 6)
    for error, refused in {
        "notWritable": [(f"ifName.{ONE}", ("s", "x")), (f"atmInterfaceMaxVccs.{ONE}", ("i", 1)),
                        (f"atmVclOperStatus.{A}", ("i", 1)), ("cellgatePorts.0", ("u", 1)),
                        (f"atmVclEntry.8.{A}", ("i", 3))],
        "wrongType": [(f"ifAdminStatus.{ONE}", ("s", "up")), (f"ifAlias.{ONE}", ("i", 1)),
                      (f"cellgatePortTransmitRate.{ONE}", ("i", 5))],
        "wrongLength": [(f"ifAlias.{ONE}", ("s", "x" * 65)), (f"ifAlias.{ONE}", ("s", "x" * 300))],
        "wrongValue": [(f"ifAdminStatus.{ONE}", ("i", 4)), (f"ifAlias.{ONE}", ("x", "41 00 42")),
                       (f"ifAlias.{ONE}", ("x", "1b")), (f"ifLinkUpDownTrapEnable.{ONE}", ("i", 0)),
                       (f"ifLinkUpDownTrapEnable.{ONE}", ("i", 3)),
                       (f"atmVclRowStatus.{free}", ("i", 3)),
                       (f"atmVclConnKind.{free}", ("i", 2)), ("atmTrafficDescrParam1.1", ("i", -1)),
                       ("atmTrafficDescrType.1", ("o", ".1.3.6")),
                       ("atmTrafficDescrType.1", ("o", ".1.3.6.1.2.1.37.1.1.16")),
                       (f"cellgatePortTransmitRate.{ONE}", ("u", 0)),
                       (f"cellgatePortTransmitRate.{ONE}", ("u", 400000))],
        "noCreation": [(f"cellgatePortStatus.{BASE + 9}", ("i", 1)),
                       ("atmVclRowStatus.1.0.100", go),
                       (f"atmVclRowStatus.{ONE}.4096.100", go), (f"atmVclRowStatus.{ONE}.0", go),
                       ("atmTrafficDescrRowStatus.0", go),
                       (f"atmVcCrossConnectRowStatus.8.{other}.{free}", go),
                       (f"atmVcCrossConnectRowStatus.2000000000.{free}.{other}", go)],
        "inconsistentName": [("atmTrafficDescrParam1.2", ("i", 1)),
                             (f"atmVclAdminStatus.{A}", ("i", 1)),
                             (f"atmVclRowStatus.{BASE + 9}.0.100", go),
                             (f"atmVclRowStatus.{BASE + 3}.256.100", go)],
        "inconsistentValue": [
            (f"atmVclRowStatus.{A}", go), (f"atmVclRowStatus.{ONE}.0.500", ("i", 1)),
            (f"atmVclRowStatus.{A}", destroy), (f"atmVclRowStatus.{BASE + 3}.0.50", destroy),
            (f"atmVplRowStatus.{ONE}.0", go), (f"atmVclReceiveTrafficDescrIndex.{free}", ("i", 2)),
            (f"atmVclReceiveTrafficDescrIndex.{A}", ("i", 0)),
            ("atmTrafficDescrRowStatus.1", destroy),
            ("atmTrafficDescrParam1.1", ("i", 5)),
            (f"atmVcCrossConnectRowStatus.7.{free}.{other}", go),
            (f"atmVcCrossConnectRowStatus.8.{A}.{other}", go),
            (f"atmVcCrossConnectRowStatus.8.{free}.{TWO}.0.999", go),
            (f"atmVcCrossConnectRowStatus.{configured}", destroy),
            (f"atmVcCrossConnectAdminStatus.{configured}", ("i", 2))],
    }.items():
        for name, value in refused:
            with pytest.raises(Refused) as caught:
                snmp.set({f"ifAlias.{TWO}": ("s", "lost"), name: value,
                          f"ifAdminStatus.{BASE + 4}": ("i", 2)})
            assert (caught.value.error, caught.value.variable) == (error, name)
    assert snmp.refusal({"atmTrafficDescrRowStatus.2": "createAndGo", "atmTrafficDescrParam2.2": 9,
                         "atmTrafficDescrType.2": "atmNoClpScr"}) == "inconsistentValue"
    assert snmp.using("-v2c", "-c", "public").refusal({f"ifAlias.{TWO}": "lost"}) == "noAccess"
    assert snmp.using("-v1", "-c",
                      "private").refusal({f"ifAdminStatus.{ONE}": ("i", 9)}) == "badValue"
    assert snmp.refusal({f"ifAlias.{TWO}": ("s", "lost"), "sysUpTime.0": ("t", 1)}) == "notWritable"
    assert changes(snmp) == made
    assert snmp.get(f"ifAlias.{TWO}", f"ifAdminStatus.{BASE + 4}") == ["", "up"]


def test_a_rate_that_cannot_be_promised_is_refused_whole(snmp):
    assert snmp.refusal({**PVC, f"atmVclReceiveTrafficDescrIndex.{B}": 1,
                         "atmServiceCategory.1": "cbr",
                         "atmTrafficDescrRowStatus.1": "createAndGo",
                         "atmTrafficDescrParam1.1": 400000}) == "resourceUnavailable"
    assert not branches(snmp) and not snmp.walk("atmVclTable") and not changes(snmp)
    (result,), = snmp.switch.sql("SELECT result FROM audit WHERE actor = 'snmp'")
    assert "cannot guarantee" in result and "cannot guarantee" in snmp.switch.log("agentx")


def cbr(number, rate):
    return {f"atmTrafficDescrRowStatus.{number}": "createAndGo",
            f"atmTrafficDescrParam1.{number}": rate, f"atmServiceCategory.{number}": "cbr"}


def standby(number, low, high):
    """An active cross-connect that is down, with descriptor 1 from low to high."""
    return {f"atmVclRowStatus.{index(low)}": "createAndGo",
            f"atmVclReceiveTrafficDescrIndex.{index(low)}": 1,
            f"atmVclRowStatus.{index(high)}": "createAndGo",
            f"atmVcCrossConnectRowStatus.{index(number, low, high)}": "createAndGo"}


def await_guarantees(snmp, *rates):
    for port, rate in zip((ONE, TWO), rates):
        snmp.wait(f"cellgatePortGuaranteedRate.{port}", rate)


def test_an_active_cross_connect_holds_its_rate_up_or_down(snmp):
    rival = standby(8, (1, 0, 101), (2, 0, 201))
    snmp.set({**cbr(1, 200000), **standby(7, LOW, HIGH)})
    snmp.switch.kill("fabric")
    snmp.switch.stop("agentx")
    snmp.switch.start("fabric", "agentx")
    for state in "down", "up", "down":
        snmp.set({f"atmVcCrossConnectAdminStatus.{ROW}": state})
        assert snmp.refusal(rival) == "resourceUnavailable"
        await_guarantees(snmp, 0, 200000)
        snmp.wait(f"atmInterfaceConfVccs.{TWO}", 1)
    assert snmp.refusal({f"cellgatePortTransmitRate.{TWO}": 1000}) == "inconsistentValue"
    snmp.set({f"atmVcCrossConnectRowStatus.{ROW}": "notInService", **rival})
    assert snmp.refusal({f"atmVcCrossConnectRowStatus.{ROW}": "active"}) == "resourceUnavailable"
    snmp.set({name: "destroy" for name in rival if "RowStatus" in name})
    await_guarantees(snmp, 0, 0)
    snmp.wait(f"atmInterfaceConfVccs.{TWO}", 1)


def test_a_reserved_rate_follows_its_label_through_reloads(snmp):
    switch = snmp.switch
    snmp.set({**cbr(1, 5000), **standby(7, LOW, HIGH)})
    tenant = {"vc": [f"{port} in 0/100-299 out 0/100-299" for port in (1, 2)]}

    def reload(status=0):
        switch.write()
        return switch.cli("reload", status=status)

    switch.expect("guarantees")
    switch.sections["partition 7"] = {**tenant, "max-rate": 4000}
    assert "partition 7 may have 4000" in reload(status=1).stderr
    switch.sections["partition 7"] = tenant
    reload()
    snmp.wait("cellgatePartitionGuaranteedRate.7", 5000)
    del switch.sections["partition 7"]
    reload()
    snmp.wait("cellgatePartitionGuaranteedRate.7", None)
    await_guarantees(snmp, 0, 5000)
    del switch.sections["port 1"]
    reload()
    snmp.wait(f"cellgatePortGuaranteedRate.{TWO}", 0)


def test_a_link_has_one_service_category(snmp):
    snmp.set({**cbr(1, 5000), **cbr(2, 100), **cbr(3, 100), "atmServiceCategory.3": "ubr",
              "atmTrafficDescrRowStatus.4": "createAndGo", f"atmVclRowStatus.{A}": "createAndWait",
              f"atmVclReceiveTrafficDescrIndex.{A}": 1})
    transmit = f"atmVclTransmitTrafficDescrIndex.{A}"
    assert snmp.refusal({transmit: 3}) == "inconsistentValue"
    for agreeing in 2, 4:
        snmp.set({transmit: agreeing})


def test_last_change_stands_while_a_row_stays_down(snmp):
    statuses = [name for name in PVC if "RowStatus" in name]
    stamps = f"atmVclLastChange.{A}", f"atmVcCrossConnectL2HLastChange.{ROW}"
    for rows, stamp in zip((statuses[:2], statuses[2:]), stamps):
        snmp.set(dict.fromkeys(rows, "createAndWait"))
        made = snmp.get(stamp)
        wait_for(lambda: snmp.get("sysUpTime.0") > made + 1)
        snmp.set(dict.fromkeys(rows, "active"))
        assert snmp.get(stamp) == made
    snmp.set({f"atmVcCrossConnectAdminStatus.{ROW}": "up"})
    assert min(snmp.get(*stamps)) > made


def test_managers_and_controllers_share_the_switch(new_snmp, new_controller):
    snmp = new_snmp("gsmp")
    gsmp = new_controller(snmp.switch)
    snmp.set({**PVC, f"atmVclRowStatus.{ONE}.0.101": "createAndWait"})
    assert gsmp.code.delete_tree(LOW) == 2
    assert gsmp.code.add_branch((1, 0, 101), (3, 0, 101)) and gsmp.code.add_branch((3, 0, 101),
                                                                                   (1, 0, 101))
    gsmp.add_branch((3, 0, 60), (4, 0, 60), flags="B")
    dynamic = next(row for row in snmp.column("atmVcCrossConnectRowStatus") if row != ROW)
    snmp.set({f"atmVclRowStatus.{index((3, 0, 60))}": "active"})
    snmp.set({f"atmVclRowStatus.{index((3, 0, 60))}": "destroy",
              f"atmVcCrossConnectRowStatus.{dynamic}": "destroy"})
    assert branches(snmp) == [(1, 2, "snmp"), (2, 1, "snmp")]
    snmp.switch.cli("disconnect", "1/0/100")
    assert not snmp.walk("atmVcCrossConnectTable")
    assert list(snmp.column("atmVclAdminStatus")) == [A, f"{ONE}.0.101", B]


def test_a_set_that_cannot_be_committed_never_claims_success(new_snmp):
    snmp = new_snmp(traps=True)
    snmp.switch.expect("store|database")
    with closing(sqlite3.connect(snmp.switch.database)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        assert snmp.refusal({f"ifAlias.{ONE}": "unknown"}) == "undoFailed"
        assert "locked" in snmp.trap("cellgateStoreFailing")["cellgateStoreCause.0"]
        snmp.wait("cellgateStoreState.0", "failing")
        assert snmp.refusal({f"ifAlias.{TWO}": "refused"}) == "resourceUnavailable"
    assert snmp.trap("cellgateStoreRecovered")["cellgateStoreFailedCommits.0"] > 0
    wait_for(lambda: snmp.get(f"ifAlias.{ONE}", f"ifAlias.{TWO}") == ["unknown", ""])
