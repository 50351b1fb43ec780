"""The subagent among processes that stop, hang, start in any order, and share one snmpd."""

import signal
import sqlite3
from contextlib import closing
from pathlib import Path

from support.cells import cell
from support.machine import ROOT, free_port, run, wait_for
from support.slow import slow_reload
from support.snmp import BASE, V3, Manager, Snmpd

ONE = BASE + 1
COUNTER = f"ifHCInOctets.{ONE}"


def count_a_cell(snmp):
    snmp.switch.cli("connect", "1/0/100", "2/0/200")
    snmp.switch.cable(1).send(cell(0, 100))
    snmp.wait(COUNTER, 53)


def test_it_may_start_first(new_switch):
    snmp = Snmpd(switch := new_switch())
    switch.spawn("agentx")
    wait_for(lambda: "waiting for snmpd" in switch.log("agentx"))
    assert "trying again every 1 s" in switch.log("agentx")
    snmp.start_and_await_subagent().wait("cellgateDaemonState.1", "down")
    assert not snmp.walk("atmVclTable")
    switch.start("fabric")
    snmp.wait(f"ifOperStatus.{ONE}", "up")


def test_restarts_of_snmpd_and_the_subagent_lower_no_counter(snmp):
    count_a_cell(snmp)
    snmp.switch.cli("port", 3, "down")
    assert snmp.get(f"ifLastChange.{BASE + 3}") > 0
    for how in signal.SIGTERM, signal.SIGKILL:
        snmp.switch.stop("snmpd", how)
        assert snmp.start_and_await_subagent().get(COUNTER) == 53
    assert snmp.switch.log("agentx").count("trying again every 1 s") == 2
    snmp.wait(f"ifLastChange.{BASE + 3}", 0)
    assert snmp.get(f"ifCounterDiscontinuityTime.{ONE}", f"atmVclLastChange.{ONE}.0.100") == [0, 0]
    snmp.switch.kill("agentx")
    snmp.switch.start("agentx")
    assert snmp.get(COUNTER) == 53


def test_a_hung_fabric_holds_up_no_answer(new_snmp):
    snmp = new_snmp(traps=True)
    count_a_cell(snmp)
    fabric = snmp.switch.processes["fabric"]
    fabric.send_signal(signal.SIGSTOP)
    assert "cellgateBranchOrigin" in snmp.tool("snmpwalk", "cellgateMIB").stdout
    for _ in range(2):
        assert snmp.walk("cellgateMIB")[f"cellgateConnectionOrigin.{ONE}.0.100"] == "cli"
        assert snmp.refusal({f"ifAlias.{ONE}": "never"}) == "resourceUnavailable"
        snmp.wait(f"ifOperStatus.{ONE}", "down")
    assert snmp.get(COUNTER, f"ifAdminStatus.{ONE}", f"atmVclOperStatus.{ONE}.0.100",
                    "cellgateDaemonState.1") == [53, "up", "down", "down"]
    assert snmp.trap("linkDown")[f"ifIndex.{ONE}"] == ONE
    fabric.send_signal(signal.SIGCONT)
    assert snmp.trap("linkUp")[f"ifIndex.{ONE}"] == ONE
    assert snmp.get(f"ifOperStatus.{ONE}", f"ifAlias.{ONE}") == ["up", ""]
    assert "lost snmpd" not in snmp.switch.log("agentx")


def test_a_slow_fabric_cuts_no_walk_short_unnoticed(snmp):
    count_a_cell(snmp)
    with slow_reload(snmp.switch):
        for program in "snmpwalk", "snmpbulkwalk", "snmpget":
            done = snmp.tool(program, f"cellgateConnectionInCells.{ONE}.0.100", status=None)
            assert "genError" in done.stderr
        assert len(snmp.column("atmVclOperStatus")) == 2
    wait_for(lambda: list(snmp.column("cellgateConnectionInCells").values()) == [1, 0])


def test_nothing_reads_as_absent_because_the_fabric_is_slow(snmp):
    snmp.switch.stop("agentx")
    with slow_reload(snmp.switch):
        snmp.switch.start("agentx")
        snmp.wait(f"ifOperStatus.{ONE}", "up")
        for name in (COUNTER, "cellgateConnections.0", "cellgateStoreState.0",
                     "cellgateDaemonState.2", "gsmpSwitchSessionState", "gsmpSessionVersion"):
            program = "snmpget" if "." in name else "snmpwalk"
            assert "genError" in snmp.tool(program, name, status=None).stderr, name
    assert snmp.get(COUNTER, "cellgateStoreState.0") == [0, "ok"]


def test_a_port_reads_as_it_was_set_although_the_fabric_stops_answering(snmp):
    count_a_cell(snmp)
    settings = {f"ifAlias.{ONE}": "new", f"ifAdminStatus.{ONE}": "down",
                f"cellgatePortTransmitRate.{ONE}": 1000}
    snmp.set(settings)
    snmp.switch.kill("fabric")
    assert snmp.get(*settings, COUNTER) == [*settings.values(), 53]


def test_without_a_fabric_rows_come_from_the_database(snmp):
    count_a_cell(snmp)
    snmp.set({f"ifAlias.{ONE}": "kept"})
    counting_since = snmp.get(f"ifCounterDiscontinuityTime.{ONE}")
    snmp.switch.stop("fabric")
    snmp.switch.stop("agentx")
    snmp.switch.start("agentx")
    assert snmp.get(f"ifAlias.{ONE}", f"ifOperStatus.{ONE}", f"ifHighSpeed.{ONE}",
                    COUNTER) == ["kept", "down", 150, None]
    assert len(snmp.column("atmVclRowStatus")) == len(snmp.column("cellgateBranchOrigin")) == 2
    snmp.switch.start("fabric")
    snmp.wait(COUNTER, 0)
    assert counting_since < snmp.get(f"ifCounterDiscontinuityTime.{ONE}") <= snmp.get("sysUpTime.0")


def test_it_stops_although_snmpd_hangs(snmp):
    snmp.switch.processes["snmpd"].send_signal(signal.SIGSTOP)
    assert snmp.switch.stop("agentx") == 0


def test_no_read_transaction_outlives_a_request(snmp):
    count_a_cell(snmp)
    assert snmp.walk("atmVclTable") and snmp.walk("cellgateAuditTable")
    checkpoint = run("sqlite3", snmp.switch.database, ".timeout 9000",
                     "PRAGMA wal_checkpoint(TRUNCATE)")
    assert checkpoint.stdout == "0|0|0\n"


def test_a_second_subagent_is_refused_clearly(snmp, new_switch):
    again = run("cellgate-agentx", "-c", snmp.switch.config, status=1)
    assert str(snmp.switch.processes["agentx"].pid) in again.stderr
    snmp.serve(other := new_switch())
    assert "own `context`" in run("cellgate-agentx", "-c", other.config, status=1).stderr
    assert snmp.get(f"ifName.{ONE}", "cellgatePorts.0") == ["atm1", 4]
    assert "[snmp]" in run("cellgate-agentx", "-c", new_switch().config, status=1).stderr


def test_switches_share_an_snmpd_through_contexts(new_switch):
    snmp = Snmpd(first := new_switch())
    snmp.lines += ["rwcommunity other default .1 second", "rwuser operator priv .1 second"]
    snmp.serve(second := new_switch(ports=2), **{"context": "second", "ifindex-base": 5000})
    snmp.start_trap_receiver().start()
    for switch in first, second:
        switch.start("fabric", "agentx")
    other = snmp.using("-v2c", "-c", "other")
    other.set({"ifAdminStatus.5002": "down"})
    assert other.column("ifOperStatus") == {"5001": "up", "5002": "down"}
    assert snmp.using(*V3, "-n", "second").get("cellgatePorts.0") == 2
    assert snmp.get("cellgatePorts.0", f"ifOperStatus.{BASE + 2}") == [4, "up"]
    assert snmp.trap("linkDown")["ifIndex.5002"] == 5002
    first.stop("snmpd")
    snmp.start()
    wait_for(lambda: second.log("agentx").count("ready") == 2)
    assert other.get("ifOperStatus.5002") == "down"


def test_the_fragment_opens_debians_view_for_reading_only(new_switch):
    fragment = (ROOT / "etc/snmpd-cellgate.conf").read_text().splitlines()
    snmp = Snmpd(switch := new_switch(), lines=[
        "view systemonly included .1.3.6.1.2.1.1", "rocommunity public default -V systemonly",
        *(line.removesuffix(" root cellgate") for line in fragment)])
    public = snmp.start().using("-v2c", "-c", "public")
    switch.start("fabric", "agentx")
    assert all(public.walk(root)
               for root in ("ifTable", "ifXTable", "atmMIB", "gsmpMIB", "cellgateMIB"))
    assert public.refusal({f"ifAlias.{ONE}": "no"}) == "noAccess"
    assert "cellgateCapabilities.1" in public.walk("system").values()
    assert snmp.socket.stat().st_mode & 0o777 == 0o660


def test_the_private_snmpd_serves_from_a_deep_folder(new_switch):
    port = free_port()
    switch = new_switch(sections={"switch": {"state-dir": "deep" * 30}, "snmp": {
        "listen": f"127.0.0.1:{port}", "community": "public", "v3-user": "operator",
        "v3-write": "yes",
        "v3-auth-password": "authentic1", "v3-privacy-password": "private123"}}).start("run")
    Manager(port, switch.folder, V3).set({f"ifAlias.{ONE}": "private"})
    for version in "-v1", "-v2c":
        assert Manager(port, switch.folder,
                       (version, "-c", "public")).get(f"ifAlias.{ONE}") == "private"


def test_the_most_ports_that_a_switch_can_have(new_snmp):
    snmp = new_snmp(ports=256)
    assert len(snmp.column("ifAlias")) > len(snmp.column("cellgatePortNumber")) == 256
    assert snmp.get(f"ifName.{BASE + 256}") == "atm256"


def test_memory_does_not_grow_with_the_connections(snmp):
    subagent = Path(f"/proc/{snmp.switch.processes['agentx'].pid}")

    def heap_after_reading(vpis):
        for vpi in vpis:
            link = f"atmVclRowStatus.{ONE}.{vpi}"
            assert snmp.next(f"{link}.5000") == f"{link}.5001"
            assert snmp.next("atmVcCrossConnectRowStatus").startswith("atmVcCrossConnectRowStatus")
        return int((subagent / "status").read_text().split("RssAnon:")[1].split()[0])

    snmp.switch.stop("fabric")
    empty = heap_after_reading([])
    with closing(sqlite3.connect(snmp.switch.database)) as database, database:
        database.execute(
            "WITH RECURSIVE each (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM each LIMIT 3 << 16) "
            "INSERT INTO branch SELECT (1 << 28) + n, (2 << 28) + n, n, 0, 0, 1000000001 + n, "
            "0, NULL, 1, 0 FROM each")
    grown = heap_after_reading(range(3)) - empty
    assert grown < 3000 or b"__asan_init" in (subagent / "exe").read_bytes()
