"""State and statistics: RFC 2297 section 6 and RFC 1987 section 5."""

from support import gsmp_wire as wire
from support.cells import cell, frame_cells
from support.gsmp_bench import both_versions, every_dialect, since_version_2
from support.gsmp_wire import CPLANE, V1, V2
from support.machine import wait_for

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)


def counts(statistics):
    """The counters that are not zero."""
    return {name: value for name in wire.COUNTERS.split() if (value := getattr(statistics, name))}


@every_dialect
def test_statistics_count_cells_frames_and_errors(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(A, C)
    cables = bench.cables()
    bad_hec, stray, idle, oam = cell(0, 100)[:4] + bytes(49), cell(0, 99), cell(0, 0), 5
    frame = frame_cells(0, 100, bytes(100))
    cables[1].send(bad_hec, stray, stray, idle, frame[0], cell(0, 100, pti=oam), *frame[1:], *frame)
    for port in 2, 3:
        for _ in range(7):
            cables[port].receive()
    assert counts(gsmp.port_statistics(1)) == {
        "in_cells": 9, "in_frames": 2, "hec_errors": 1, "invalid_labels": 2}
    assert counts(gsmp.port_statistics(2)) == {"out_cells": 7, "out_frames": 2}
    assert counts(gsmp.connection_statistics(A)) == {
        "in_cells": 7, "in_frames": 2, "out_cells": 14, "out_frames": 4}
    assert gsmp.code.connection_statistics(B) == 8


@every_dialect
def test_a_statistics_reply_begins_with_its_request(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    request = gsmp.build.connection_statistics(A)
    assert len(request.body) == (8 if dialect == V1 else 12)
    for kind in wire.CONNECTION_STATISTICS, wire.PORT_STATISTICS:
        assert gsmp.call(request._replace(type=kind)).body == request.body + bytes(80)


def test_statistics_count_discards(new_bench):
    bench = new_bench(sections={"port 2": {"rate": 500}})
    gsmp = bench.connect()
    gsmp.scheduler(2, 256, size=10)
    gsmp.add_branch(A, B, service=256)
    with bench.paused("fabric"):
        bench.send(A, 100)

    def finished():
        now = gsmp.connection_statistics(A)
        return now.out_cells + now.out_cell_discards == 100 and now
    connection, port = wait_for(finished), gsmp.port_statistics(2)
    assert 0 < connection.out_cell_discards == port.out_cell_discards
    assert connection.out_cells == port.out_cells


@since_version_2
def test_a_path_and_a_class_have_statistics(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.qos_class(1, 77)
    gsmp.qos_branch((1, 5), (2, 9), qos_class=77)
    bench.assert_carries((1, 5, 40), (2, 9, 40))
    bench.assert_carries((1, 5, 41), (2, 9, 41))
    for label in (1, 5), (1, 5, 999):
        assert counts(gsmp.connection_statistics(label)) == {"in_cells": 2, "out_cells": 2}
        assert gsmp.activity(label).records[0].count == 2
    assert gsmp.class_statistics(1, 77).in_cells == 2


@every_dialect
def test_activity_gives_traffic_counts(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(B, A)
    for _ in range(3):
        bench.assert_carries(A, B)
    labels, valid = [A, C, (9, 0, 100), B], "VIO" if dialect == CPLANE else "V"
    for _ in range(2):
        records = gsmp.activity(*labels).records
        assert [each.label for each in records] == labels
        assert [(each.flags, each.count) for each in records] == [
            (valid, 3), ("", 0), ("", 0), (valid, 0)]
    most = {V1: 93, V2: 92, CPLANE: 52}[dialect]
    assert [each.count for each in gsmp.activity(*[A] * most).records] == [3] * most
    assert [each.count for each in gsmp.activity(*([A, B] * most)[:most]).records] == (
        [3, 0] * most)[:most]
    assert gsmp.activity().records == []


@every_dialect
def test_an_unavailable_port_gives_state_but_no_statistics(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.take_down(1)
    assert gsmp.code.port_statistics(1) == gsmp.code.connection_statistics(A) == 6
    for labels in (B, A), ((1, 0, 101),), (B, (9, 0, 100), (1, 0, 101), C):
        reply = gsmp.attempt.activity(*labels)
        assert (reply.code, reply.body) == (6, bytes(4))
    if dialect != V1:
        gsmp.qos_class(2, 7)
        request = gsmp.build.class_statistics(1, 7)
        reply = gsmp.call(request, check=False)
        assert (reply.code, reply.body) == (6, request.body)
        assert (gsmp.code.class_statistics(2, 7), gsmp.code.class_statistics(1, 8)) == (0, 133)
    assert gsmp.verify_tree(A, 1) if dialect == V1 else gsmp.connections(1) == {A: {B}}
    gsmp.loop_back(1, wire.INTERNAL_LOOPBACK)
    gsmp.port_statistics(1)


@both_versions
def test_a_connection_made_again_counts_from_zero(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    bench.assert_carries(A, B)
    gsmp.add_branch(A, B, service=3)
    gsmp.move_branch(A, B, C)
    assert counts(gsmp.connection_statistics(A)) == {"in_cells": 1, "out_cells": 1}
    gsmp.delete_tree(A)
    gsmp.add_branch(A, B)
    assert not counts(gsmp.connection_statistics(A))


def test_report_connection_state_byte_for_byte(gsmp):
    for pair in (A, B), (A, C), ((1, 0, 101), B), ((1, 5), (4, 9)), (B, A):
        gsmp.add_branch(*pair)
    tree, single = "00000002 000000c8 00000003 8000012c", "00000002 800000c8"
    path = "00000004 80090000"
    for label, records in [((), f"90000064 {tree} 10000065 {single} 20050000 {path}"),
                           ((0,), f"50000064 {tree} 00000065 {single}"),
                           ((5,), f"60050000 {path}"),
                           ((0, 100), f"00000064 {tree}")]:
        assert gsmp.report(1, *label).body == bytes.fromhex(f"00000001 00000000 {records}")


@since_version_2
def test_a_report_of_nothing_fails_with_16(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch((1, 2, 100), B)
    for label in (2,), (1, 1), (1, 0, 99), (1, 0, 101):
        request = gsmp.build.report(*label)
        reply = gsmp.call(request, check=False)
        assert (reply.code, reply.body) == (16, request.body)


def test_a_long_report_spans_messages(gsmp):
    expected = {(1, 0, vci): {(2, 0, vci)} for vci in range(32, 1232)}
    expected[1, 0, 500] = {(3, 1, vci) for vci in range(1024)}
    expected |= {(1, vpi): {(4, vpi)} for vpi in (1, 3)} | {(1, 2, 32): {B}}
    gsmp.pipeline([gsmp.build.add_branch(source, to)
                   for source, outputs in expected.items() for to in outputs])
    assert gsmp.connections(1) == expected

    parts = gsmp.report(1).parts
    assert [part.sequence for part in parts] == list(range(len(parts)))
    assert [part.result for part in parts] == [wire.MORE] * (len(parts) - 1) + [wire.SUCCESS]
    assert all(part.port == 1 and part.records[0].flags[0] == "A" for part in parts)
    records = [record for part in parts for record in part.records]
    assert ["M" in record.flags for record in records] == [True] * (len(records) - 1) + [False]
    assert sum(record.whole for record in records) == len(expected)
    assert sum(len(record.branches) for record in records) == sum(map(len, expected.values()))
    for part, following in zip(parts, parts[1:]):
        assert part.records[-1].whole or part.records[-1].label == following.records[0].label
    assert gsmp.connections(1, 0, 500) == {(1, 0, 500): expected[1, 0, 500]}


@since_version_2
def test_a_long_report_does_not_see_later_requests(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.pipeline([gsmp.build.add_branch((1, 0, vci), (2, 0, vci)) for vci in range(32, 2532)])
    report, _, after = gsmp.pipeline(
        [gsmp.build.report(1), gsmp.build.delete_all(1), gsmp.build.report(1)], check=False)
    assert sum(len(part.records) for part in report.parts) == 2500
    assert after.code == 16


def test_cells_lost_to_a_dead_line_count_as_discards(bench):
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    bench.set_line(2, "down")
    bench.assert_carries(A)
    assert counts(gsmp.connection_statistics(A)) == {"in_cells": 1, "out_cell_discards": 1}
    assert counts(gsmp.port_statistics(2)) == {"out_cell_discards": 1}
