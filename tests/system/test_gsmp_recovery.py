"""What the GSMP daemon gets over by itself."""

import socket

import pytest

from support.gsmp_veth import FAR_SIDE, SWITCH_SIDE
from support.machine import free_port, wait_for
from support.switch import NAME

A, B = (1, 0, 100), (2, 0, 200)
NEW_MAC = "02:00:00:00:aa:02"


def test_the_last_controller_is_remembered_across_a_restart(new_bench):
    bench = new_bench(sections={"gsmp main": {"clear-for-new-controller": "yes"}})
    first = bench.connect()
    first.add_branch(A, B)
    for name, left in (first.name, {A: {B}}), ("02:00:00:00:00:77", {}):
        bench.switch.stop("gsmp")
        bench.switch.start("gsmp")
        assert bench.connect(name=name).connections(1) == left


def test_a_stop_closes_each_session_with_its_reason(bench):
    bench.connect().switch_config()
    bench.switch.stop("gsmp")
    closed = bench.wait_for_row("SELECT close_reason FROM sessions WHERE closed_at IS NOT NULL")
    assert closed == [("the GSMP daemon stopped",)]


def test_a_new_listener_waits_for_its_port(bench):
    port = free_port()
    bench.switch.expect("listener late: cannot listen on .*in use")
    with socket.create_server(("127.0.0.1", port)):
        bench.switch.sections["gsmp late"] = {"tcp": f"127.0.0.1:{port}"}
        bench.reload()
        wait_for(lambda: "trying again" in bench.switch.log("gsmp"), "the complaint")
        assert bench.connect().switch_config().name == NAME
    wait_for(lambda: "listener late is open" in bench.switch.log("gsmp"), "the listener")
    assert bench.connect(to=port).switch_config().name == NAME


@pytest.mark.parametrize("changes", [
    [f"link set {SWITCH_SIDE} address {NEW_MAC}"],
    [f"link delete {SWITCH_SIDE}",
     f"link add name {SWITCH_SIDE} address {NEW_MAC} up type veth peer name {FAR_SIDE}",
     f"link set {FAR_SIDE} up"]], ids=["readdressed", "made anew"])
def test_a_listener_follows_its_interface(veth, new_switch, new_controller, changes):
    switch = new_switch(sections={"gsmp main": {"tcp": None, "ethernet": SWITCH_SIDE}})
    switch.expect("no interface named")
    switch.start("fabric").start("gsmp", under=veth.enter)
    for change in changes:
        veth.ip(change)
    wait_for(lambda: "listener main is open" in switch.log("gsmp"), "the listener")
    gsmp = new_controller(veth.link("02:00:00:00:bb:01"))
    assert gsmp.adjacency.peer.name.hex(":") == NEW_MAC
    assert gsmp.switch_config().name == NAME
