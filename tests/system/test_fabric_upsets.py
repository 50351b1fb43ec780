"""What must stay true while the fabric is busy, stalled, reloaded or told to stop."""

import signal
import subprocess
import time

from support.cells import cell
from support.gsmp_bench import paused
from support.gsmp_links import AtmLink
from support.history import writable
from support.machine import BIN, PATIENCE, wait_for
from support.slow import slow_file, slow_reload

IDLE = bytes.fromhex("0000000152")
EVENTS = "select event from events order by id"


def reload(switch):
    switch.write()
    switch.cli("reload")


def first_port(switch):
    return switch.show("ports")[0]


def wait_for_cells(switch, count):
    wait_for(lambda: first_port(switch)["in_cells"] == count, f"{count} cells to be counted")


def test_a_slow_start_can_be_stopped(new_switch):
    switch = new_switch()
    with slow_file(switch, lambda: switch.spawn("fabric")):
        assert switch.stop("fabric") == 0


def test_a_slow_reload_can_be_stopped(new_switch):
    switch = new_switch().start("fabric")
    with slow_reload(switch):
        assert switch.stop("fabric") == 0
    switch.start("fabric").cli("audit", "verify")


def test_keepalives_go_on_during_a_slow_reload(new_switch):
    switch = new_switch(sections={"port 1": {"keepalive": "10ms"}}).start("fabric")
    with slow_reload(switch):
        assert [switch.cable(1).receive()[:5] for _ in range(3)] == [IDLE] * 3


def test_a_stall_is_not_the_far_ends_silence(new_switch):
    switch = new_switch(sections={"port 1": {"keepalive": "250ms"}})
    clock = new_switch(sections={"port 1": {"keepalive": "250ms"}}).start("fabric")
    cable = switch.cable(1)
    with paused(switch.start("fabric"), "fabric"):
        for _ in range(4):
            clock.cable(1).receive()
            last_sent = time.time()
            cable.send(IDLE + bytes(48))
    switch.cli("connect", "2/0/100", "3/0/100")
    # A slow machine may let the line fall before the stall, or three periods after it.
    assert not switch.sql("select * from events where event = 'port-down' and "
                          "(julianday(time) - 2440587.5) * 86400 - ? between -0.01 and 0.7",
                          last_sent)


def test_a_new_keepalive_period_holds_at_once_and_raises_no_line(new_switch):
    switch = new_switch(sections={"port 1": {"keepalive": "10ms"}}).start("fabric")
    wait_for(lambda: switch.sql(EVENTS), "the line to go down")
    switch.sections["port 1"]["keepalive"] = "1h"
    reload(switch)
    cable = switch.cable(1)
    switch.sections["port 1"]["keepalive"] = "20ms"
    reload(switch)
    assert [cable.receive()[:5] for _ in range(3)] == [IDLE] * 3
    assert switch.sql(EVENTS) == [("port-down",)]


def test_strays_that_were_held_back_come_before_a_later_event(new_switch):
    switch = new_switch().start("fabric")
    for count in 1, 2:
        switch.cable(1).send(cell(0, 99))
        wait_for_cells(switch, count)
    switch.cli("port", 1, "line", "down")
    assert switch.sql(EVENTS) == [("invalid-label",)] * 2 + [("port-down",)]


def test_a_partition_that_leaves_lowers_no_port_counter(new_switch):
    switch = new_switch(sections={"partition 1": {"vc": "1 in 0/100-199 out 0/100-199"}})
    switch.start("fabric").cli("connect", "--one-way", "1/0/100", "1/0/101")
    switch.cable(1).send(cell(0, 150), cell(0, 100))
    switch.cable(1).receive()
    switch.cli("disconnect", "1/0/100")
    del switch.sections["partition 1"]
    reload(switch)
    port = first_port(switch)
    assert (port["in_cells"], port["out_cells"], port["unknown_labels"]) == (2, 1, 1)


def test_cells_lost_at_the_end_of_a_burst_are_counted(new_switch):
    switch, count = new_switch().start("fabric"), 20000
    with paused(switch, "fabric"):
        switch.cable(1).send(*[cell(0, 99)] * count)
    wait_for(lambda: sum(map(first_port(switch).get, ["in_cells", "in_discards"])) == count,
             "every cell to be counted")


def test_a_control_frame_may_span_a_reload(new_switch, new_controller):
    switch = new_switch(sections={"gsmp atm": {"atm": "1/0/15"}}).start("fabric", "gsmp")
    link = AtmLink(switch.cable(1))
    gsmp = new_controller(link)
    gsmp.add_branch((2, 0, 100), (3, 0, 100))
    send = link.cable.send

    def send_around_a_reload(first, *rest):
        send(first)
        if rest:
            switch.cli("reload")
            send(*rest)

    link.cable.send = send_around_a_reload
    gsmp.move_branch((2, 0, 100), (3, 0, 100), (4, 0, 100))
    assert switch.sql("select out_port from branches") == [(4,)]
    assert switch.sql("select * from audit where action = 'reload'")


def profiles(*rates):
    return {f"profile p{rate}": {"id": id, "class": "CBR.1", "pcr": rate}
            for id, rate in enumerate(rates, 1)}


def test_a_tree_of_pvcs_can_change_its_profile(new_switch):
    switch = new_switch(sections=profiles(1000, 2000) | {"connections": {
        "pvc": [f"1/0/100 {port}/0/100 one-way profile p1000" for port in (3, 4)]}})
    switch.start("fabric").sections["connections"]["pvc"] = [
        f"1/0/100 {port}/0/100 one-way profile p2000" for port in (2, 3, 4)]
    reload(switch)
    assert [port["guaranteed_rate"] for port in switch.show("ports")] == [0, 2000, 2000, 2000]


def test_pvcs_can_exchange_their_guarantees(new_switch):
    def pvcs(*rates):
        return {"pvc": [f"1/0/{vci} 2/0/{vci} profile p{rate}"
                        for vci, rate in enumerate(rates, 100)]}

    switch = new_switch(sections=profiles(1000, 300000) | {"connections": pvcs(1000, 300000)})
    switch.start("fabric").sections["connections"] = pvcs(300000, 1000)
    reload(switch)
    assert first_port(switch)["guaranteed_rate"] == 301000


def test_a_change_that_a_stop_commits_is_acknowledged(new_switch):
    switch = new_switch().start("fabric")
    switch.expect("store|locked")
    with writable(switch) as database:
        database.execute("BEGIN IMMEDIATE")
        client = subprocess.Popen(
            [BIN / "cellgate", "-c", switch.config, "connect", "1/0/100", "2/0/200"])
        wait_for(lambda: switch.show("connections"), "the connection")
        switch.processes["fabric"].terminate()
    assert switch.stop("fabric") == 0
    assert client.wait(PATIENCE) == 0 or not switch.sql("select * from branches")


def test_a_hangup_that_a_failing_store_refuses_is_logged(new_switch):
    switch = new_switch().start("fabric")
    switch.expect("store|locked")
    with writable(switch) as database:
        database.execute("BEGIN IMMEDIATE")
        switch.cable(1).send(cell(0, 99))
        wait_for(lambda: "locked" in switch.cli("status", status=None).stdout, "the store to fail")
        switch.processes["fabric"].send_signal(signal.SIGHUP)
        wait_for(lambda: "stays as it was" in switch.log("fabric"), "the refusal")
