"""The cell path, driven from the command line and watched on the wire."""

import socket
import struct

import pytest

from support.cells import cell, frame_cells, parse
from support.machine import free_port, wait_for

UDP_SEGMENT = 103


@pytest.fixture
def fabric(new_switch):
    return new_switch().start("fabric")


def port(switch, number):
    return next(row for row in switch.show("ports") if row["port"] == number)


def wait_for_count(switch, number, counter, value):
    wait_for(lambda: port(switch, number)[counter] >= value, f"{counter} to reach {value}")
    assert port(switch, number)[counter] == value


def numbered(vpi, vci, count):
    return [cell(vpi, vci, struct.pack("!I", n)) for n in range(count)]


def send_together(cable, data, size=53):
    """One write that the kernel cuts into datagrams."""
    cable.socket.sendmsg([data], [(socket.SOL_UDP, UDP_SEGMENT, struct.pack("H", size))], 0,
                         cable.switch)


def test_a_channel_is_relabelled_both_ways(fabric):
    fabric.cli("connect", "2/0/200", "1/0/100")
    one, two = fabric.cable(1), fabric.cable(2)
    two.send(cell(0, 200, b"there"))
    assert one.receive() == bytes.fromhex("00000640ec") + b"there".ljust(48, b"\0")
    one.send(cell(0, 100, b"back"))
    assert two.receive() == cell(0, 200, b"back")


def test_the_payload_type_and_loss_priority_pass_unchanged(fabric):
    fabric.cli("connect", "1/0/100", "2/4095/65535")
    out = fabric.cable(2)
    for pti in range(8):
        for clp in 0, 1:
            fabric.cable(1).send(cell(0, 100, b"x", pti, clp))
            assert out.receive() == cell(4095, 65535, b"x", pti, clp)


def test_a_path_keeps_each_vci(fabric):
    fabric.cli("connect", "1/5", "2/7")
    out = fabric.cable(2)
    for vci in 0, 3, 32, 65535:
        fabric.cable(1).send(cell(5, vci, pti=1, clp=1))
        assert out.receive() == cell(7, vci, pti=1, clp=1)


def test_a_tree_copies_to_every_branch_and_inputs_merge(fabric):
    for ends in [("1/0/100", "3/0/300"), ("1/0/100", "3/0/301"), ("1/0/100", "4/0/400"),
                 ("2/0/200", "4/0/400")]:
        fabric.cli("connect", "--one-way", *ends)
    three, four = fabric.cable(3), fabric.cable(4)
    fabric.cable(1).send(cell(0, 100, b"one"))
    assert [three.receive(), three.receive()] == [cell(0, 300, b"one"), cell(0, 301, b"one")]
    assert four.receive() == cell(0, 400, b"one")
    fabric.cable(2).send(cell(0, 200, b"two"))
    assert four.receive() == cell(0, 400, b"two")


def test_bad_cells_are_counted_and_dropped(fabric):
    fabric.cli("connect", "1/0/100", "2/0/200")
    out, good = fabric.cable(2), cell(0, 100, b"good")
    wrong_hec = good[:4] + bytes([good[4] ^ 1]) + good[5:]
    fabric.cable(1).send(wrong_hec, b"", good[:52], good + b"x", good * 2, bytes(53 * 200),
                         cell(0, 101), cell(0, 0), good)
    assert out.receive() == cell(0, 200, b"good")
    counted = port(fabric, 1)
    assert [counted[key] for key in ("hec_errors", "bad_datagrams", "unknown_labels", "in_cells")
            ] == [1, 5, 1, 2]
    assert port(fabric, 2)["out_cells"] == 1


def test_datagrams_of_the_wrong_size_are_dropped_when_they_come_together(fabric):
    fabric.cli("connect", "1/0/100", "2/0/200")
    out = fabric.cable(2)
    send_together(fabric.cable(1), cell(0, 100) * 6, size=106)
    send_together(fabric.cable(1), cell(0, 100, b"whole") + b"short")
    assert out.receive() == cell(0, 200, b"whole")
    assert port(fabric, 1)["bad_datagrams"] == 4


def test_only_the_remote_address_is_heard(fabric):
    fabric.cli("connect", "1/0/100", "2/0/200")
    out = fabric.cable(2)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as stranger:
        stranger.sendto(cell(0, 100, b"stranger"), fabric.cable(1).switch)
    fabric.cable(1).send(cell(0, 100, b"peer"))
    assert out.receive() == cell(0, 200, b"peer")


@pytest.mark.parametrize("offload", ["yes", "no"])
def test_bursts_leave_whole_and_in_order(new_switch, offload):
    switch = new_switch(sections={f"port {n}": {"offload": offload} for n in (1, 2)})
    switch.start("fabric").cli("connect", "1/0/100", "2/0/200")
    out, cells = switch.cable(2), numbered(0, 100, 192)
    for first in range(0, 192, 64):
        send_together(switch.cable(1), b"".join(cells[first:first + 64]))
    assert [out.receive() for _ in cells] == numbered(0, 200, 192)


def test_a_peer_that_comes_late_misses_nothing_after_that(fabric):
    fabric.cli("connect", "1/0/100", "2/0/200")
    fabric.cable(1).send(*numbered(0, 100, 3))
    wait_for_count(fabric, 2, "out_cells", 3)
    out = fabric.cable(2)
    fabric.cable(1).send(cell(0, 100, b"now"))
    assert out.receive() == cell(0, 200, b"now")


def test_a_uni_port_ignores_the_flow_control_bits(new_switch):
    switch = new_switch(sections={"port 1": {"header": "uni"}}).start("fabric")
    assert "VPI" in switch.cli("connect", "2/0/200", "1/256/100", status=1).stderr
    switch.cli("connect", "1/5/100", "2/300/200")
    out = switch.cable(2)
    switch.cable(1).send(cell(0xF05, 100))
    assert out.receive() == cell(300, 200)


def test_frames_are_counted_but_not_oam_cells(fabric):
    fabric.cli("connect", "1/0/100", "2/0/200")
    out = fabric.cable(2)
    fabric.cable(1).send(cell(0, 100, pti=5), *frame_cells(0, 100, bytes(100)))
    assert out.receive_frame() == bytes(100)
    assert (port(fabric, 1)["in_frames"], port(fabric, 2)["out_frames"]) == (1, 1)


@pytest.mark.parametrize("how", [("down",), ("line", "down"), ("line", "test")])
@pytest.mark.parametrize("number, counter", [(1, "in_discards"), (2, "out_discards")])
def test_a_port_out_of_service_carries_nothing(fabric, how, number, counter):
    fabric.cli("connect", "1/0/100", "2/0/200")
    out = fabric.cable(2)
    fabric.cli("port", number, *how)
    fabric.cable(1).send(cell(0, 100, b"lost"))
    wait_for_count(fabric, number, counter, 1)
    fabric.cli("port", number, *how[:-1], "up")
    fabric.cable(1).send(cell(0, 100, b"kept"))
    assert parse(out.receive()).payload.startswith(b"kept")


def test_ports_work_over_ipv6(new_switch):
    local, remote = free_port(), free_port()
    with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as far:
        try:
            far.bind(("::1", remote))
        except OSError:
            pytest.skip("this machine has no IPv6 loopback")
        switch = new_switch(
            sections={"port 1": {"local": f"[::1]:{local}", "remote": f"[::1]:{remote}"}})
        switch.start("fabric").cli("connect", "1/0/100", "2/0/200")
        out = switch.cable(2)
        far.sendto(cell(0, 100), ("::1", local))
        assert out.receive() == cell(0, 200)
