"""Notifications, as a real snmptrapd receives them."""

import sqlite3
from contextlib import closing

from support.cells import cell
from support.machine import wait_for
from support.slow import slow_reload
from support.snmp import BASE

ONE, TWO = BASE + 1, BASE + 2


def link_traps(snmp):
    return [(trap.name, *(value for name, value in trap.values.items() if name.startswith("if")))
            for trap in snmp.traps("linkDown", "linkUp")]


def test_link_traps_follow_the_operational_status(new_snmp):
    snmp = new_snmp(traps=True)
    snmp.set({f"ifLinkUpDownTrapEnable.{BASE + 3}": "disabled"})
    for change in ["3 line down", "1 line down", "1 down", "1 line up", "1 up", "2 line test",
                   "2 down"]:
        snmp.switch.cli("port", *change.split())
    wait_for(lambda: len(link_traps(snmp)) >= 3)
    assert link_traps(snmp) == [("linkDown", ONE, "up", "down", "atm1"),
                                ("linkUp", ONE, "up", "up", "atm1"),
                                ("linkDown", TWO, "down", "down", "atm2")]


def test_a_slow_commit_makes_no_link_seem_to_flap(new_snmp):
    snmp = new_snmp(traps=True)
    snmp.switch.expect("store|database")
    with closing(sqlite3.connect(snmp.switch.database)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        assert snmp.refusal({f"ifAlias.{ONE}": "x", f"ifAdminStatus.{ONE}": "down"}) == "undoFailed"
        snmp.trap("linkDown")
    snmp.trap("cellgateStoreRecovered")
    snmp.switch.cli("port", 2, "down")
    wait_for(lambda: link_traps(snmp)[-1][1] == TWO)
    assert [trap[:2] for trap in link_traps(snmp)] == [("linkDown", ONE), ("linkDown", TWO)]


def test_gsmp_notifications_follow_the_map(new_snmp, new_controller):
    snmp = new_snmp("gsmp", traps=True)
    (entity, bits), = snmp.column("gsmpSwitchNotificationMap").items()
    assert bits == b"\xf0\x00"
    session = f"{entity}.2.0.0.0.0.9"
    gsmp = new_controller(snmp.switch, name="02:00:00:00:00:09")
    assert snmp.trap("gsmpSessionUp")[f"gsmpSessionFarSideInstance.{session}"] > 0
    code = gsmp.code.delete_tree((1, 0, 100))
    assert snmp.trap("gsmpSentFailureInd")[f"gsmpSessionLastFailureCode.{session}"] == code
    _, request = gsmp.encode(gsmp.build.switch_config(), result=4)
    gsmp.send_raw(request)
    assert snmp.trap("gsmpReceivedFailureInd")[f"gsmpSessionStatReceivedFailures.{session}"] == 1
    snmp.switch.cli("port", 1, "line", "down")
    gsmp.event()
    snmp.wait(f"gsmpSessionStatPortDownEvents.{session}", 1)

    assert snmp.refusal({f"gsmpSwitchNotificationMap.{entity}": ("x", "ffffff")}) == "wrongLength"
    snmp.set({f"gsmpSwitchNotificationMap.{entity}": ("x", "8fff")})
    snmp.switch.stop("agentx")
    snmp.switch.start("agentx")
    assert snmp.get(f"gsmpSwitchNotificationMap.{entity}") == b"\x8f\xc0"
    gsmp.code.delete_tree((2, 0, 100))
    snmp.switch.cli("port", 2, "line", "down")
    event, trap = gsmp.event(), snmp.trap("gsmpPortDownEvent")
    assert ([trap[f"gsmpEvent{name}.0"] for name in ("Port", "PortSessionNumber", "SequenceNumber")]
            == [2, event.session, event.sequence])
    assert trap[f"gsmpSessionStatPortDownEvents.{session}"] == 2
    snmp.switch.cli("port", 2, "line", "up")
    snmp.switch.cable(3).send(cell(5, 0x1234))
    snmp.switch.add_port(9)
    del snmp.switch.sections["port 4"]
    snmp.switch.write()
    snmp.switch.cli("reload")
    label = snmp.trap("gsmpInvalidLabelEvent")["gsmpEventLabel.0"]
    assert label == bytes.fromhex("0100 0004 0005 1234")
    assert [snmp.trap(f"gsmp{name}Event")["gsmpEventPort.0"]
            for name in ("PortUp", "NewPort", "DeadPort")] == [2, 9, 4]
    gsmp.close()
    assert snmp.trap("gsmpSessionDown")[f"gsmpSessionStatFailureInds.{session}"] == 2
    assert len(snmp.traps("gsmpSessionUp", "gsmpSentFailureInd", "gsmpPortDownEvent")) == 3


def test_sessions_end_with_a_fabric_that_crashes(new_snmp, new_controller):
    snmp = new_snmp("gsmp", traps=True)
    gsmp = new_controller(snmp.switch)
    snmp.trap("gsmpSessionUp")
    (session, _), = wait_for(lambda: snmp.column("gsmpSessionVersion")).items()
    sent = f"gsmpSessionStatSentMessages.{session}"
    gsmp.pipeline([gsmp.build.switch_config()] * 100)
    wait_for(lambda: snmp.get(sent) >= 100)
    snmp.switch.kill("fabric")
    snmp.wait("cellgateDaemonState.1", "down")
    assert not snmp.walk("gsmpSessionTable") and not snmp.walk("cellgateSessionTable")
    snmp.switch.start("fabric")
    assert snmp.trap("gsmpSessionDown")[sent] >= 100


def test_a_subagent_that_starts_beside_a_busy_fabric_repeats_nothing(new_snmp, new_controller):
    snmp = new_snmp("gsmp", traps=True)
    gsmp = new_controller(snmp.switch)
    gsmp.code.delete_tree((1, 0, 100))
    snmp.trap("gsmpSentFailureInd")
    snmp.switch.stop("agentx")
    with slow_reload(snmp.switch):
        snmp.switch.start("agentx")
    gsmp.close()
    snmp.trap("gsmpSessionDown")
    assert len(snmp.traps("gsmpSessionUp", "gsmpSentFailureInd")) == 2


def test_a_burst_is_limited_and_counted_while_reads_go_on(new_snmp):
    snmp = new_snmp(traps=True, ports=100)

    def flap():
        for status in "down", "up":
            snmp.set({f"ifAdminStatus.{BASE + port}": status for port in range(1, 101)})
        return snmp.get("cellgateNotificationsSuppressed.0")

    wait_for(flap, "notifications to be suppressed")
    assert snmp.trap("linkUp") and snmp.get("cellgateNotificationsSent.0") > 100
    assert snmp.get(f"ifOperStatus.{ONE}") == "up"
    assert "lost snmpd" not in snmp.switch.log("agentx")
