"""Each mechanism of RFC 2297 section 9, seen in the cells that leave."""

import signal
import time

import pytest

from support.cells import cell, frame_cells, reassemble
from support.gsmp_requests import policer
from support.gsmp_wire import NO_SCHEDULER, POLICING, SHAPING
from support.machine import wait_for
from support.qos import SECOND, Line, number, numbered

# A bucket of ten cells, which gains one in 0.4 s.
INCREMENT, LIMIT = 4 * SECOND // 10, 36 * SECOND // 10


@pytest.fixture
def line(switch, gsmp):
    return Line(switch, gsmp)


def is_one_bucket(count, seconds):
    return 10 <= count <= 10 + seconds * SECOND / INCREMENT


def vcis(cells):
    return [each.vci for each in cells]


def interleaved(*streams):
    return [each for group in zip(*streams) for each in group]


@pytest.mark.parametrize("flags", ["C", "CA", "", "A"])
def test_a_policer_in_each_configuration(line, gsmp, flags):
    line.connect(100, upc=policer(0, 0, INCREMENT, LIMIT, flags))
    took = line.send(numbered(100, 30) + numbered(100, 5, start=30, clp=1))
    cells = line.collect()
    conforming = sum(not each.clp for each in cells)
    assert is_one_bucket(conforming, took)
    if "A" in flags:
        assert len(cells) == 35
        assert line.shown("branch")["tagged"] == 30 - conforming
    else:
        assert is_one_bucket(len(cells) - (0 if "C" in flags else 5), took)
        assert gsmp.connection_statistics((1, 0, 100)).in_cell_discards == 35 - len(cells)


def test_a_class_is_policed_as_a_whole_across_ports(line, gsmp):
    gsmp.qos_class(1, 7, upc=policer(INCREMENT, LIMIT, flags="C"))
    line.connect(100, qos_class=7)
    gsmp.qos_branch((3, 0, 101), (2, 0, 101), qos_class=7)
    began = time.monotonic()
    line.send(numbered(100, 6))
    line.send(numbered(101, 30), port=3)
    took = time.monotonic() - began
    cells = line.collect()
    assert is_one_bucket(len(cells), took)
    assert line.shown("class")["cells"] == len(cells)
    gsmp.delete_all(1)
    for port, vci, sent in (1, 100, 6), (3, 101, 30), (2, 0, 0):
        counts, passed = gsmp.class_statistics(port, 7), vcis(cells).count(vci)
        assert (counts.in_cells, counts.in_cell_discards, counts.out_cells) == (
            sent, sent - passed, passed)


@pytest.mark.parametrize("others", [0, 400])
def test_a_stopped_fabric_does_not_punish_cells_that_conformed(switch, line, others):
    gsmp, fabric = line.gsmp, switch.processes["fabric"]
    gsmp.set_rate(2, 1000)
    gsmp.scheduler(2, 300, size=4)
    line.connect(100, scheduler=300, upc=policer(SECOND // 1000, 0, flags="C"))
    line.connect(101, scheduler=7)
    line.send(numbered(101, others))
    fabric.send_signal(signal.SIGSTOP)
    for each in numbered(100, 150):
        switch.cable(1).send(each)
        time.sleep(0.002)  # The spacing is the traffic contract.
    fabric.send_signal(signal.SIGCONT)
    wait_for(lambda: gsmp.port_statistics(1).in_cells == others + 150)
    assert vcis(line.collect()).count(100) == 150


def test_an_output_does_not_wait_for_a_port_that_is_read_late(new_switch, new_controller):
    switch = new_switch(sections={"port 2": {"rate": "unlimited"}}).start("fabric", "gsmp")
    gsmp, fabric = new_controller(switch), switch.processes["fabric"]
    gsmp.scheduler(2, 300, flags="M", size=150)
    for port in 1, 3:
        gsmp.qos_branch((port, 0, 100), (2, 0, 100), scheduler=300)
    fabric.send_signal(signal.SIGSTOP)
    for port, count in (3, 250), (1, 1):
        for each in numbered(100, count, pti=1):
            switch.cable(port).send(each)
        time.sleep(0.002)  # So that port 1's cell is clearly the latest.
    fabric.send_signal(signal.SIGCONT)
    wait_for(lambda: gsmp.port_statistics(3).in_cells == 250)
    assert gsmp.port_statistics(2).out_cell_discards == 0


def test_the_regulator_tags_or_discards_for_each_branch(switch, line, gsmp):
    regulator = {"regulator": POLICING, "increment": INCREMENT, "limit": LIMIT}
    line.connect(100, excess="T", **regulator)
    line.connect(100, to=101, excess="D", **regulator)
    line.connect(100, to=102)
    took = line.send(numbered(100, 30))
    cells = line.collect()
    tags = {vci: [each.clp for each in cells if each.vci == vci] for vci in (100, 101, 102)}
    assert len(tags[100]) == 30 and is_one_bucket(tags[100].count(0), took)
    assert tags[101] == [0] * tags[100].count(0)
    assert tags[102] == [0] * 30


def test_differentiated_scheduling_splits_a_connection_without_reordering_it(line):
    line.connect(100, scheduler=1, regulator=POLICING, increment=2 * SECOND, limit=4 * SECOND,
                 excess="S", excess_scheduler=7)
    line.connect(101, scheduler=4)
    line.block()
    took = line.send(numbered(100, 20) + numbered(101, 20))
    cells = line.unblock()
    ahead = vcis(cells).index(101)
    assert 3 <= ahead <= 3 + took / 2
    assert vcis(cells)[ahead:] == [101] * 20 + [100] * (20 - ahead)
    assert [number(each) for each in cells if each.vci == 100] == list(range(20))


def test_a_shaper_holds_cells_back_until_it_is_changed(line):
    began = time.monotonic()
    line.connect(100, regulator=SHAPING, increment=4 * SECOND)
    line.send(numbered(100, 41))
    sent = line.gsmp.port_statistics(2).out_cells
    assert 1 <= sent <= 1 + (time.monotonic() - began) / 4
    line.connect(100, regulator=SHAPING, increment=SECOND // 200)
    assert [number(each) for each in line.take(41)] == list(range(41))
    assert time.monotonic() - began >= 40 / 200


def test_an_excess_pointer_sends_the_rest_tagged(line, gsmp):
    gsmp.qos_class(2, 7, regulator=SHAPING, increment=4 * SECOND, excess="TS", scheduler=0,
                   excess_scheduler=7, out_port=2)
    line.connect(100, qos_class=7, scheduler=NO_SCHEDULER)
    began = time.monotonic()
    line.send(numbered(100, 30))
    cells = line.collect()
    assert [number(each) for each in cells] == list(range(30))
    assert 1 <= sum(not each.clp for each in cells) <= 1 + (time.monotonic() - began) / 4


def test_priorities_are_strict_and_a_room_can_change_its_own(line, gsmp):
    gsmp.scheduler(2, 300, priority=7)
    for vci, room in (100, 5), (101, 3), (102, 300):
        line.connect(vci, scheduler=room)
    line.block()
    line.send(interleaved(numbered(100, 10), numbered(101, 10), numbered(102, 10)))
    gsmp.scheduler(2, 300, priority=4)
    assert vcis(line.unblock()) == [101] * 10 + [102] * 10 + [100] * 10


def test_weights_between_rooms_and_within_one(line, gsmp):
    gsmp.scheduler(2, 300, priority=2, weight=0x4000)
    gsmp.scheduler(2, 301, priority=2, weight=0xC000, flags="W")
    gsmp.qos_class(2, 7, weight=0x5555, scheduler=301, out_port=2)
    gsmp.add_branch((1, 0, 100), (2, 0, 100), service=300)
    line.connect(101, scheduler=301, weight=0xAAAA)
    line.connect(102, qos_class=7, scheduler=NO_SCHEDULER)
    line.block()
    line.send(numbered(100, 50) + numbered(101, 50) + numbered(102, 50))
    first = vcis(line.unblock()[:80])
    assert [first.count(vci) for vci in (100, 101, 102)] == pytest.approx([20, 40, 20], abs=1)


def test_threshold_size_selective_discard_and_congestion_marks(line, gsmp):
    gsmp.scheduler(2, 300, priority=1, size=30, threshold=10)
    line.connect(100, scheduler=300)
    line.connect(101, scheduler=300, flags="SC")
    line.block()
    line.send(numbered(100, 15) + numbered(101, 5, clp=1) + numbered(101, 25))
    room = line.shown("room", port=2, id=300)
    assert (room["depth"], room["discards"], room["congestion_marks"]) == (30, 15, 20)
    cells = [(each.vci, each.clp, each.pti) for each in line.unblock()]
    assert cells == [(100, 0, 0)] * 10 + [(101, 0, 2)] * 20


def test_packet_discard_loses_whole_frames(line, gsmp):
    gsmp.scheduler(2, 300, priority=1, flags="D", size=40, threshold=12)
    line.connect(100, scheduler=300)
    line.block()
    frames = [bytes([n]) * 200 for n in range(8)]
    line.send([each for frame in frames for each in frame_cells(0, 100, frame)])
    cells = line.unblock()
    assert [reassemble(cells[at:at + 5]) for at in range(0, len(cells), 5)] == frames[:3]
    assert gsmp.connection_statistics((1, 0, 100)).out_frame_discards == 5


@pytest.mark.parametrize("flags", ["M", "F"])
def test_merged_frames_stay_whole_beside_one_that_never_ends(line, gsmp, flags):
    gsmp.scheduler(2, 300, flags=flags)
    for vci in 100, 101, 102:
        line.connect(vci, to=200, scheduler=300)
    line.switch.cable(1).send(*interleaved(numbered(102, 7), frame_cells(0, 100, b"a" * 300),
                                           frame_cells(0, 101, b"b" * 300)))
    assert [line.far_end.receive_frame() for _ in range(2)] == [b"a" * 300, b"b" * 300]


@pytest.mark.parametrize("flags", ["M", "F"])
def test_merged_frames_stay_whole_in_a_plain_excess_room(line, gsmp, flags):
    gsmp.scheduler(2, 300, flags=flags)
    for vci in 100, 101:
        line.connect(vci, to=200, scheduler=300, regulator=POLICING, increment=4 * SECOND,
                     excess="S", excess_scheduler=7)
    frames = [b"a" * 300, b"b" * 300]
    for _ in range(2):
        line.send(interleaved(frame_cells(0, 100, frames[0]), frame_cells(0, 101, frames[1])))
        assert [line.far_end.receive_frame() for _ in frames] == frames


def test_a_path_is_policed_as_one(line, gsmp):
    gsmp.qos_branch((1, 5), (2, 6), upc=policer(INCREMENT, LIMIT, flags="C"))
    took = line.send([cell(5, vci) for vci in range(32, 62)])
    assert is_one_bucket(len(line.collect()), took)


def test_queued_cells_outlive_their_branch_and_room_but_not_the_line(switch, line, gsmp):
    gsmp.scheduler(2, 300, priority=1)
    line.connect(100, scheduler=300)
    line.block()
    line.send(numbered(100, 20))
    gsmp.delete_tree((1, 0, 100))
    gsmp.qos_release(2, scheduler=300)
    assert [number(each) for each in line.unblock()] == list(range(20))

    line.connect(100, scheduler=1)
    line.block()
    line.send(numbered(100, 20))
    switch.cli("port", 2, "line", "down")
    assert gsmp.connection_statistics((1, 0, 100)).out_cell_discards == 20
    assert not any(row["depth"] for row in switch.show("qos"))


def test_a_tenant_at_the_lowest_priority_gets_half_of_a_full_port(new_switch, new_controller):
    ranges = [f"{port} in 0/500-599 out 0/500-599" for port in (1, 2)]
    switch = new_switch(sections={"partition 1": {"vc": ranges}}).start("fabric", "gsmp")
    line = Line(switch, new_controller(switch))
    switch.cli("connect", "1/0/500", "2/0/500", "--one-way")
    line.connect(100)
    line.block()
    switch.cable(1).send(*numbered(100, 60), *numbered(500, 30))
    wait_for(lambda: line.shown("room", port=2, partition_id=1, id=7)["peak_depth"] > 20)
    line.gsmp.set_rate(2, 20000)
    order = vcis(line.take(130))
    start = order.index(500)
    assert order[start:start + 50].count(500) == pytest.approx(25, abs=3)
