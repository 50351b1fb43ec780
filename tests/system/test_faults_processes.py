"""Any process may die, freeze or start first."""

import itertools
import os
import random
import signal
from collections import Counter

import pytest

from support import gsmp_wire as wire
from support.history import (LABELS, assert_carries, assert_verifies, branches, pair,
                             process_status)
from support.machine import wait_for
from support.snmp import NAMES, Snmpd, index

PROCESSES = ["fabric", "gsmp", "agentx", "snmpd"]
PVC = {"connections": {"pvc": "1/0/100 2/0/200"}}

# `make soak` sets both.
ROUNDS = int(os.environ.get("SOAK_ROUNDS", 6))
SEED = int(os.environ.get("SOAK_SEED", 2297))


def start(snmp, name):
    if name == "snmpd":
        snmp.start()
    elif name == "agentx":  # It is ready only once snmpd runs, but says that it is waiting.
        before = snmp.switch.log(name)
        snmp.switch.spawn(name)
        wait_for(lambda: snmp.switch.log(name) != before, "the subagent to start")
    else:
        snmp.switch.start(name)


def wait_until_served(snmp):
    snmp.wait("ifOperStatus.1000001", "up")


class Ledger:
    """What a controller asked for, and which of it was acknowledged."""

    def __init__(self, chance):
        self.chance = chance
        self.numbers = itertools.count()
        self.asked = {}

    def send_load(self, gsmp, live):
        doomed = self.chance.sample(sorted(live), len(live) // 2)
        changes = [("add-branch", pair(next(self.numbers) * 7919 % 15000000)) for _ in range(1500)]
        changes += [("delete-branch", branch) for branch in doomed]
        self.chance.shuffle(changes)
        requests = [gsmp.build.add_branch(*branch) if action == "add-branch"
                    else gsmp.build.delete_tree(branch[0]) for action, branch in changes]
        self.asked = dict(zip(gsmp.send(*requests), changes))

    def check(self, switch, gsmp, before):
        """Returns the branches now."""
        acknowledged = {transaction for transaction, replies in gsmp.replies.items()
                        if replies[0].result == wire.SUCCESS}
        rows = switch.sql(f"SELECT gsmp_transaction, action, {LABELS} FROM audit"
                          " WHERE actor = ? AND branch_id NOTNULL", f"gsmp:{gsmp.name}")
        audited = {row[0]: (row[1], (row[2:5], row[5:])) for row in rows}
        assert max(Counter(row[0] for row in rows).values(), default=1) == 1
        assert acknowledged <= audited.keys() and audited.items() <= self.asked.items()

        after = {branch for branch in branches(switch) if branch[0][1]}
        assert after == before ^ {branch for _, branch in audited.values()}
        return after


def test_no_acknowledged_change_is_lost_to_kill_9(new_snmp, new_controller):
    print(f"SOAK_SEED={SEED}")
    chance = random.Random(SEED)
    snmp = new_snmp("gsmp", sections=PVC)
    switch, ledger, live = snmp.switch, Ledger(chance), set()
    switch.expect("warning:")  # The survivors may say what they have lost.

    for number, victim in zip(range(ROUNDS), itertools.cycle([*PROCESSES, "fabric", "fabric"])):
        wait_until_served(snmp)
        gsmp = new_controller(switch)
        snmp.set({"ifAlias.1000003": f"round {number}"})
        switch.cli("connect", f"3/0/{32 + number}", f"4/0/{32 + number}", "--one-way")
        switch.spawn("walk", ["snmpbulkwalk", *NAMES, *snmp.access, snmp.address, "atmMIB"],
                     env=snmp.environment)
        ledger.send_load(gsmp, live)
        answers = chance.randrange(len(ledger.asked))
        gsmp.wait(lambda: len(gsmp.answered) > answers, "some answers")
        switch.kill(victim)
        switch.kill("walk")
        start(snmp, victim)
        gsmp.close()
        wait_for(lambda: not switch.sql("SELECT 1 FROM sessions WHERE closed_at IS NULL"),
                 "the session to end")

        live = ledger.check(switch, gsmp, live)
        assert switch.sql("SELECT actor = 'snmp', count(*) FROM audit WHERE port = 3"
                          " AND (actor = 'snmp' OR actor LIKE 'cli:%') GROUP BY 1") == [
            (0, number + 1), (1, number + 1)]
        assert_verifies(switch)
        assert_carries(switch)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP], ids=["dead", "frozen"])
def test_cells_flow_without_the_other_processes(new_snmp, new_controller, how):
    snmp = new_snmp("gsmp")
    switch = snmp.switch
    switch.expect("warning:")
    new_controller(switch).add_branch((1, 0, 100), (2, 0, 200))
    for number, name in enumerate(["snmpd", "agentx", "gsmp"]):
        process = switch.processes[name]
        process.send_signal(how)
        wait_for(lambda: process_status(process, "State") in "TZ")
        switch.cli("port", 3, "line", ["down", "up"][number % 2])  # an event that goes unread
        assert_carries(switch)

    for name in "gsmp", "agentx", "snmpd":
        if how == signal.SIGSTOP:
            switch.processes[name].send_signal(signal.SIGCONT)
        else:
            switch.kill(name)
            start(snmp, name)
    assert new_controller(switch).connections(1) == {(1, 0, 100): {(2, 0, 200)}}
    snmp.wait("ifOperStatus.1000003", "down")


def test_every_start_order_works(new_switch, new_controller):
    """A subagent that starts before snmpd takes a moment to find it, so the switches overlap."""
    orders = list(itertools.permutations(PROCESSES))
    for group in range(0, len(orders), 8):
        managers = []
        for order in orders[group:group + 8]:
            managers.append(Snmpd(new_switch(ports=2)))
            managers[-1].switch.expect("warning:")
            for name in order:
                start(managers[-1], name)
        for snmp in managers:
            gsmp = new_controller(snmp.switch)
            gsmp.add_branch((1, 0, 100), (2, 0, 200))
            gsmp.close()
            assert_carries(snmp.switch)
            snmp.wait(f"atmVclOperStatus.{index((1, 0, 100))}", "up")
            assert not snmp.switch.close()
