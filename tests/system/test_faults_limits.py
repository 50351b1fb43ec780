"""The stated limits, and churn. test_gsmp_guards.py has the limit on controllers."""

import os
from pathlib import Path

import pytest

from support.history import add, assert_carries, assert_verifies, delete, pair, process_status
from support.machine import run, wait_for

TOO_MANY_BRANCHES, OUT_OF_RESOURCES = 12, 15
SOAKING = "SOAK_ROUNDS" in os.environ


def test_256_ports(new_switch):
    switch = new_switch(ports=255)
    switch.add_port(1000000)
    switch.write()
    switch.start("fabric").cli("connect", "255/0/100", "1000000/0/200")
    assert_carries(switch, (255, 0, 100), (1000000, 0, 200))

    switch.add_port(256)
    switch.write()
    assert "256" in switch.cli("reload", status=1).stderr
    assert "256" in run("cellgate-fabric", "-c", switch.config, status=1).stderr
    assert switch.sql("SELECT count(*), max(port) FROM ports") == [(256, 1000000)]
    assert_carries(switch, (255, 0, 100), (1000000, 0, 200))


def test_1024_branches_on_a_connection(switch, gsmp):
    source = 1, 0, 100
    gsmp.pipeline([gsmp.build.add_branch(source, (2, 0, vci)) for vci in range(32, 32 + 1024)])
    assert gsmp.code.add_branch(source, (3, 0, 32)) == TOO_MANY_BRANCHES
    assert switch.sql("SELECT result FROM audit WHERE out_port = 3") == [
        ("too many branches on one connection",)]
    gsmp.delete_branch(source, (2, 0, 32))
    assert gsmp.add_branch(source, (3, 0, 32)).branches == 1024
    assert_verifies(switch)


@pytest.mark.skipif(not SOAKING, reason="it takes minutes: see make soak")
def test_1048576_connections(switch, gsmp):
    limit = 1 << 20
    for first in range(0, limit, 4096):
        add(gsmp, range(first, first + 4096))
        gsmp.answered.clear()
    assert gsmp.code.add_branch(*pair(limit)) == OUT_OF_RESOURCES
    assert "1048576" in switch.cli("connect", "3/5", "4/5", status=1).stderr
    gsmp.add_branch(pair(0)[0], (3, 0, 32))  # a further branch is no further connection
    delete(gsmp, [1])
    add(gsmp, [limit])

    assert switch.stop("fabric") == 0
    switch.start("fabric")
    assert_carries(switch, *pair(limit))
    assert_verifies(switch)


def footprint(process):
    """Kilobytes of private memory, and descriptors."""
    return int(process_status(process, "RssAnon")), len(os.listdir(f"/proc/{process.pid}/fd"))


def test_churn_grows_neither_memory_nor_descriptors(new_snmp, new_controller):
    # Retention keeps the database small, so that SQLite's bounded caches fill early.
    snmp = new_snmp("gsmp", sections={"history": {"max-size": "1MB"}})
    switch = snmp.switch
    daemons = [switch.processes[name] for name in ("fabric", "gsmp", "agentx")]

    def churn(rounds):
        for number in rounds:
            gsmp = new_controller(switch)
            numbers = range(number * 1000, number * 1000 + 1000)
            add(gsmp, numbers)
            snmp.next("atmVcCrossConnectRowStatus")
            snmp.set({"ifAlias.1000003": f"round {number}"})
            gsmp.scheduler(4, 0x100 + number)
            gsmp.qos_release(4, 0x100 + number)
            switch.cli("port", 3, "line", ["down", "up"][number % 2])
            delete(gsmp, numbers)
            gsmp.close()

    rounds = 100 if SOAKING else 8
    churn(range(rounds))
    before = [footprint(each) for each in daemons]
    churn(range(rounds, 2 * rounds))
    for process, (memory, descriptors) in zip(daemons, before):
        wait_for(lambda: footprint(process)[1] <= descriptors, "descriptors to close")
        # ASan holds on to freed memory, and looks for leaks itself.
        if b"__asan_init" not in Path(f"/proc/{process.pid}/exe").read_bytes():
            assert footprint(process)[0] < memory + 3000, process.args
