"""The three encapsulations: TCP, Ethernet (RFC 2297 section 2.2) and AAL5 (section 2.1)."""

import socket

import pytest

from support import gsmp_wire as wire
from support.cells import cell, frame_cells
from support.gsmp_adjacency import NOBODY, RSTACK
from support.gsmp_bench import every_dialect, paused
from support.gsmp_links import LLC_SNAP, AtmLink, tcp_frame
from support.gsmp_veth import SWITCH_MAC, SWITCH_SIDE
from support.gsmp_wire import CPLANE, V1, V2
from support.machine import wait_for
from support.switch import NAME

A, B, C = (2, 0, 100), (3, 0, 200), (4, 0, 300)
STATION, OTHER_STATION = "02:00:00:00:bb:01", "02:00:00:00:bb:02"


def family(dialect):
    return CPLANE if dialect == CPLANE else "ipsilon"


def exercise(switch, gsmp):
    """The shortest and longest messages, a failure, a long reply and an event."""
    assert gsmp.switch_config().name == NAME
    gsmp.pipeline([gsmp.build.add_branch(A, (3, 0, vci)) for vci in range(200, 400)])
    assert gsmp.code.add_branch((2, 0, 1), B) == (7 if gsmp.dialect == V1 else 19)
    most = 52 if gsmp.dialect == CPLANE else 92
    for count in 0, 1, 2, most:
        assert [each.label for each in gsmp.activity(*[A] * count).records] == [A] * count
    assert gsmp.dialect == V1 or len(gsmp.connections(2)[A]) == 200
    gsmp.delete_branch(A, B)
    assert gsmp.port_statistics(2).in_cells == 0
    assert list(gsmp.ports()) == [1, 2, 3, 4]
    switch.cable(4).send(cell(0, 300))
    assert gsmp.event() == (wire.INVALID_LABEL, 4, gsmp.session(4), 1, 0, 300)


def test_tcp_messages_may_arrive_in_any_pieces(bench):
    gsmp, other = bench.connect(), bench.connect()
    encoded = [gsmp.encode(gsmp.build.add_branch(A, (3, 0, vci))) for vci in (200, 201, 202)]
    stream = b"".join(tcp_frame(raw) for _, raw in encoded)
    link = gsmp.release()
    for size in 1, 7, 37:
        for at in range(0, len(stream), size):
            link.socket.sendall(stream[at:at + size])
            other.switch_config()
        answered = []
        while len(answered) < len(encoded):
            if (raw := link.receive())[1] != wire.ADJACENCY:
                answered.append(wire.decode(V2, raw))
        assert [(each.transaction, each.result) for each in answered] == [
            (transaction, wire.SUCCESS) for transaction, _ in encoded]


def test_bad_tcp_framing_closes_only_that_link(bench):
    bystander = bench.connect()
    for garbage in b"GET / HTTP/1.0", b"\x88\x0c\x05\xdd", b"\x88\x0c\0\0", b"\x88\x0d\0\x08":
        gsmp = bench.connect()
        gsmp.link.socket.sendall(garbage)
        gsmp.wait_closed()
    half = bench.connect().release()
    half.socket.sendall(tcp_frame(bytes(32))[:20])
    half.close()
    bystander.add_branch(A, B)
    wait_for(lambda: bench.switch.sql("SELECT controller FROM sessions WHERE closed_at IS NULL")
             == [(bystander.name,)], "the sessions to close")


def test_requests_sent_just_before_closing_are_carried_out(bench):
    gsmp = bench.connect()
    gsmp.send(*(gsmp.build.add_branch((2, 0, vci), B) for vci in range(100, 3100)),
              result=wire.NO_SUCCESS_ACK)
    gsmp.release().socket.shutdown(socket.SHUT_WR)
    wait_for(lambda: len(bench.branches()) == 3000, "every request to be carried out")


def ethernet_switch(new_switch, veth, dialect=V2):
    listener = {"tcp": None, "ethernet": SWITCH_SIDE, "dialect": family(dialect)}
    return new_switch(sections={"gsmp main": listener}).start("fabric").start(
        "gsmp", under=veth.enter)


@every_dialect
def test_ethernet(veth, new_switch, new_controller, dialect):
    switch = ethernet_switch(new_switch, veth, dialect)
    gsmp = new_controller(veth.link(STATION), dialect)
    assert gsmp.adjacency.peer.name == gsmp.link.peer
    assert gsmp.link.peer.hex(":") == SWITCH_MAC
    exercise(switch, gsmp)


def test_ethernet_checks_the_source_and_both_instances(veth, new_switch, new_controller):
    ethernet_switch(new_switch, veth)
    gsmp = new_controller(veth.link(STATION))
    link, (ours, theirs) = gsmp.link, gsmp.instances
    _, raw = gsmp.encode(gsmp.build.add_branch(A, B))
    good = link.frame(raw, (ours, theirs))
    for frame in (link.frame(raw, (ours + 1, theirs)), link.frame(raw, (ours, theirs + 1)),
                  link.frame(raw, (theirs, ours)), link.frame(raw, (0, 0)),
                  link.frame(raw, (ours, theirs), source=bytes.fromhex("02000000bb09")),
                  bytes.fromhex("02000000aa09") + good[6:], good[:20], good[:50]):
        link.socket.send(frame)
    assert not gsmp.connections(2) and not gsmp.replies
    link.socket.send(good)
    assert gsmp.connections(2) == {A: {B}}


def test_a_window_of_the_longest_requests_is_not_lost(veth, new_switch, new_controller):
    switch = ethernet_switch(new_switch, veth)
    gsmp = new_controller(veth.link(STATION))
    window = gsmp.switch_config().window
    requests = [gsmp.build.add_branch((2, 1, 32 + at), B) for at in range(window - 1)]
    stray_ack = gsmp.adjacency.hello()._replace(receiver=NOBODY).encode()
    with paused(switch, "fabric"):
        # An RSTACK shows that the daemon has read so far, so that no socket's buffer overflows.
        for at in range(0, len(requests), 32):
            gsmp.hellos.clear()
            gsmp.send(*(each._replace(body=each.body.ljust(1484)) for each in requests[at:at + 32]),
                      result=wire.NO_SUCCESS_ACK)
            gsmp.send_raw(stray_ack)
            gsmp.wait(lambda: RSTACK in (each.code for each in gsmp.hellos), "an RSTACK")
    assert len(gsmp.connections(2)) == len(requests)


def test_two_controllers_share_an_ethernet(veth, new_switch, new_controller):
    switch = ethernet_switch(new_switch, veth)
    new, old = new_controller(veth.link(STATION)), new_controller(veth.link(OTHER_STATION), V1)
    new.add_branch(A, B)
    assert old.verify_tree(A, 1).branches == 1
    switch.cable(4).send(cell(0, 300))
    assert new.event() == old.event()


def test_ethernet_survives_its_interface_going_down(veth, new_switch, new_controller):
    ethernet_switch(new_switch, veth).expect(SWITCH_SIDE)
    veth.ip(f"link set {SWITCH_SIDE} down")
    veth.ip(f"link set {SWITCH_SIDE} up")
    assert new_controller(veth.link(STATION)).switch_config().name == NAME


@pytest.mark.parametrize("dialect, vpi, vci", [(V1, 0, 15), (V2, 0, 15), (CPLANE, 3, 77)])
def test_the_atm_control_channel(new_bench, dialect, vpi, vci):
    bench = new_bench({"cells": {"atm": f"1/{vpi}/{vci}", "dialect": family(dialect)}})
    exercise(bench.switch, bench.connect(dialect, AtmLink(bench.switch.cable(1), vpi, vci)))


@pytest.fixture
def in_band(new_bench):
    """A bench, and a controller on port 1's control channel."""
    bench = new_bench({"cells": {"atm": "1/0/15"}})
    return bench, bench.connect(V2, AtmLink(bench.switch.cable(1)))


def test_damaged_frames_on_the_control_channel_are_dropped(in_band):
    bench, gsmp = in_band
    _, raw = gsmp.encode(gsmp.build.add_branch(A, B))
    first, last = frame_cells(0, 15, LLC_SNAP + raw + bytes(20))
    gsmp.beating = False
    gsmp.switch_config()
    bench.switch.cable(1).send(
        first[:-1] + b"\1", last,
        last,
        first, first, last,
        *frame_cells(0, 15, LLC_SNAP[:-2] + b"\x08\x00" + raw),
        *frame_cells(0, 15, raw),
        *frame_cells(0, 15, LLC_SNAP),
        *frame_cells(0, 15, LLC_SNAP + raw + bytes(3000)))
    assert not gsmp.connections(2) and not gsmp.replies
    bench.switch.cable(1).send(first, cell(0, 15, pti=5), last)
    assert gsmp.connections(2) == {A: {B}}
    assert not gsmp.events


def test_the_control_channel_shares_its_port(in_band):
    bench, gsmp = in_band
    gsmp.add_branch(A, (1, 0, 100))
    bench.send(A)
    assert wait_for(lambda: gsmp.link.others)[0][:2] == (0, 100)
    gsmp.label_range(1, vcis=(0, 1023))
    assert gsmp.code.add_branch((1, 0, 15), B) == 19
    assert gsmp.code.add_branch((1, 0), (3, 0)) == 18
    assert gsmp.code.add_branch(A, (1, 0, 15)) == 21
    gsmp.delete_all(1)
    gsmp.bring_up(1)
    assert gsmp.port_config(1).status == wire.AVAILABLE


def test_an_operator_can_restore_a_control_port_that_was_taken_down(in_band):
    bench, gsmp = in_band
    gsmp.start.take_down(1)
    bench.wait_for_row("SELECT 1 FROM audit WHERE action = 'take-down'")
    bench.switch.cli("port", 1, "up")
    assert gsmp.synchronise().port_config(1).status == wire.AVAILABLE


def test_the_control_channel_returns_after_a_fabric_restart(in_band):
    bench, gsmp = in_band
    gsmp.add_branch(A, B)
    bench.switch.kill("fabric")
    bench.switch.start("fabric")
    assert gsmp.synchronise(resets=1).connections(2) == {A: {B}}
