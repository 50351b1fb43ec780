"""Connection management: RFC 2297 section 4 and RFC 1987 section 3."""

import pytest

from support import gsmp_wire as wire
from support.cells import parse
from support.gsmp_bench import both_versions, every_dialect, patched, since_version_2
from support.gsmp_wire import CPLANE, V1, V2
from support.machine import wait_for
from support.qos import Line, numbered

A, B, C, D = (1, 0, 100), (2, 0, 200), (3, 7, 300), (4, 0, 400)


@pytest.mark.parametrize("dialect, version, count", [(V1, "01", "0000"), (V2, "02", "0001")])
def test_add_branch_byte_for_byte(bench, dialect, version, count):
    gsmp = bench.connect(dialect)
    labels = f"{gsmp.session(1):08x} 00000001 00120345 00000002 0abcdef0"
    gsmp.send_raw(bytes.fromhex(f"{version} 10 02 00 fedcba98 {labels} 0000 0003"))
    (reply,) = gsmp.messages(0xFEDCBA98)
    assert reply.raw == bytes.fromhex(f"{version} 10 03 00 fedcba98 {labels} {count} 0003")
    bench.assert_carries((1, 0x12, 0x345), (2, 0xABC, 0xDEF0))


@every_dialect
def test_add_branch_builds_a_tree(bench, dialect):
    gsmp = bench.connect(dialect)
    same_port = (2, 0, 201)
    replies = [gsmp.add_branch(A, to) for to in (B, C, same_port, B)]
    if dialect != CPLANE:
        assert [each.branches for each in replies] == ([0] * 4 if dialect == V1 else [1, 2, 3, 3])
    assert bench.branches() == {(A, B), (A, C), (A, same_port)}
    bench.assert_carries(A, B, C, same_port)
    bench.assert_carries(B)


@every_dialect
def test_connections_merge_on_one_output(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, D)
    gsmp.add_branch(B, D)
    bench.assert_carries(A, D)
    gsmp.delete_tree(A)
    bench.assert_carries(B, D)


@since_version_2
def test_a_path_keeps_each_cells_vci(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch((1, 5), (2, 9))
    gsmp.add_branch((1, 5), (3, 255), flags="M")
    for vci in 0, 3, 65535:
        bench.assert_carries((1, 5, vci), (2, 9, vci), (3, 255, vci))
    gsmp.delete_branch((1, 5), (2, 9))
    bench.assert_carries((1, 5), (3, 255))
    gsmp.delete_tree((1, 5))
    assert not bench.branches()


def test_unused_fields_are_ignored(bench):
    gsmp = bench.connect()
    gsmp.call(patched(gsmp.build.add_branch(A, B), 16, bytes.fromhex("f000 00c8 ffff")))
    gsmp.call(gsmp.build.add_branch((1, 5, 77), (2, 9, 88))._replace(type=wire.ADD_PATH))
    assert bench.branches() == {(A, B), ((1, 5), (2, 9))}
    gsmp.delete_branch((1, 5, 11), (2, 9, 22))
    gsmp.call(patched(gsmp.build.delete_tree(A), 12, b"\xff" * 12))
    gsmp.call(patched(gsmp.build.delete_all(1), 8, b"\xff" * 16))
    assert not bench.branches()


def test_version_1_has_no_flags(bench):
    gsmp = bench.connect(V1)
    gsmp.add_branch(A, B, service=0xFF00, flags="MQBC")
    assert bench.branches() == {(A, B)}


@since_version_2
@pytest.mark.parametrize("near, far, other", [(A, B, C), ((1, 5), (2, 9), (3, 7))])
def test_bidirectional_makes_both_or_neither(bench, dialect, near, far, other):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(near, far, flags="B")
    bench.assert_carries(near, far)
    bench.assert_carries(far, near)
    assert gsmp.code.add_branch(near, far, flags="B") == 28
    gsmp.delete_tree(near)
    assert gsmp.code.add_branch(other, far, flags="B") == 28
    assert gsmp.code.add_branch(far, other, flags="B") == 28
    assert gsmp.code.add_branch(other, (2, 256, 200)[:len(far)], flags="B") == 20
    assert bench.branches() == {(far, near)}


def test_only_the_congestion_flag_marks_cells(new_bench):
    bench = new_bench(sections={"port 2": {"rate": 1000}})
    gsmp = bench.connect()
    gsmp.scheduler(2, 256, size=200, threshold=20)
    marked = {}
    for vci, flags in (100, ""), (101, "C"):
        gsmp.qos_branch((1, 0, vci), (2, 0, vci), scheduler=256, flags=f"S{flags}")
        bench.send((1, 0, vci), 150)
        marked[flags] = any([parse(bench.switch.cable(2).receive()).pti & 2 for _ in range(150)])
    assert marked == {"": False, "C": True}


@since_version_2
def test_the_profile_flag_chooses_a_configured_profile(new_bench, dialect):
    bench = new_bench(sections={"profile video": {"id": 7, "class": "CBR.1", "pcr": 200000}})
    gsmp = bench.connect(dialect)
    assert gsmp.code.add_branch(A, B, service=8, flags="Q") == 22
    gsmp.add_branch(A, B, service=7, flags="Q")
    assert gsmp.code.add_branch(C, (2, 0, 201), service=7, flags="Q") == 23
    bench.assert_carries(A, B)


@every_dialect
def test_priorities_order_cells_and_can_be_changed(bench, dialect):
    """Version 1.1 takes a priority that is too large as the lowest."""
    gsmp, line = bench.connect(dialect), Line(bench.switch, bench.connect())
    lowest = 200 if dialect == V1 else 7
    for slow, fast in (100, 101), (101, 100):
        gsmp.add_branch((1, 0, slow), (2, 0, slow), service=lowest)
        gsmp.add_branch((1, 0, fast), (2, 0, fast), service=0)
        line.block()
        line.send(numbered(slow, 10) + numbered(fast, 1))
        assert [each.vci for each in line.unblock()] == [fast] + [slow] * 10


@every_dialect
def test_delete_branch_down_to_nothing(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(A, C)
    gsmp.delete_branch(A, B)
    bench.assert_carries(A, C)
    gsmp.delete_branch(A, C)
    bench.assert_carries(A)
    assert gsmp.code.delete_tree(A) == 8


def test_version_1_delete_branch_fails_with_the_reason(bench):
    gsmp = bench.connect(V1)
    assert gsmp.code.delete_branch(A, B) == 8
    gsmp.add_branch(A, B)
    assert gsmp.code.delete_branch(A, C) == 9
    request = gsmp.build.delete_branch(A, B)
    assert gsmp.call(request).body == request.body


@since_version_2
def test_delete_branches_reports_each_element(bench, dialect):
    gsmp = bench.connect(dialect)
    for to in B, C, D:
        gsmp.add_branch(A, to)
    stale = gsmp.session(1) ^ 1
    request = gsmp.build.delete_branches(
        [(A, B), (A, B), (B, A), ((9, 0, 100), B), (A, (9, 0, 100)), (A, D, stale), (A, C)])
    reply = gsmp.call(request, check=False)
    assert (reply.code, reply.errors) == (16, [0, 9, 8, 5, 5, 4, 0])
    expected = request
    for index, error in enumerate(reply.errors):
        expected = patched(expected, 12 + 20 * index, bytes([error << 4]))
    assert reply.body == expected.body
    assert bench.branches() == {(A, D)}


@since_version_2
def test_delete_branches_takes_a_full_message(bench, dialect):
    gsmp = bench.connect(dialect)
    pairs = [((1, 0, 100 + at), (2, 0, 100 + at)) for at in range(74 if dialect == V2 else 73)]
    gsmp.pipeline([gsmp.build.add_branch(*pair) for pair in pairs])
    assert gsmp.call(gsmp.build.delete_branches(pairs)).body == bytes(4)
    assert not bench.branches()
    assert gsmp.delete_branches([]).body == bytes(4)


@every_dialect
def test_delete_tree_and_delete_all(bench, dialect):
    gsmp = bench.connect(dialect)
    for pair in (A, B), (A, C), ((1, 0, 101), B), ((1, 3, 101), D), (B, A):
        gsmp.add_branch(*pair)
    request = gsmp.build.delete_tree(A)
    assert gsmp.call(request).body == request.body
    bench.assert_carries(A)
    bench.assert_carries((1, 0, 101), B)
    request = gsmp.build.delete_all(1)
    for _ in range(2):
        assert gsmp.call(request).body == request.body
        assert bench.branches() == {(B, A)}


def test_cells_that_wait_still_leave_when_their_branch_is_deleted(new_bench):
    bench = new_bench(sections={"port 2": {"rate": 1000}})
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    bench.send(A, 100)
    wait_for(lambda: gsmp.connection_statistics(A).in_cells == 100, "the cells to arrive")
    gsmp.delete_tree(A)
    assert [parse(bench.switch.cable(2).receive()).vci for _ in range(100)] == [200] * 100


def test_verify_tree_counts_branches(bench):
    gsmp = bench.connect(V1)
    missing = gsmp.attempt.verify_tree(A, 5)
    assert (missing.code, missing.branches) == (8, 5)
    gsmp.add_branch(A, B)
    gsmp.add_branch(A, C)
    assert gsmp.verify_tree(A, 2).branches == 2
    wrong = gsmp.attempt.verify_tree(A, 5)
    assert (wrong.code, wrong.branches) == (16, 2)
    stale = gsmp.attempt.verify_tree(A, 5, session=gsmp.session(1) ^ 1)
    assert (stale.code, stale.branches) == (4, 5)


@pytest.mark.parametrize("dialect, width", [(V1, 3), (V2, 3), (V2, 2), (CPLANE, 3), (CPLANE, 2)])
def test_move_branch(bench, dialect, width):
    gsmp = bench.connect(dialect)
    source, old, other, new = ((port, 4 + port, 100)[:width] for port in (1, 2, 3, 4))
    assert gsmp.code.move_branch(source, old, new) == 8
    gsmp.add_branch(source, old)
    gsmp.add_branch(source, other)
    assert gsmp.code.move_branch(source, new, old) == 9
    assert gsmp.code.move_branch(source, old, (9, *new[1:])) == 5
    bench.assert_carries(source, old, other)
    request = gsmp.build.move_branch(source, old, new, service=2)
    counted = patched(request, 28, b"\0\2") if dialect == V2 else request
    assert gsmp.call(request).body == counted.body
    bench.assert_carries(source, new, other)
    gsmp.move_branch(source, new, new)
    gsmp.move_branch(source, other, new)
    assert bench.branches() == {(source, new)}


@both_versions
def test_no_success_ack_answers_only_failures_and_questions(bench, dialect):
    gsmp = bench.connect(dialect)
    build = gsmp.build
    quiet = [build.add_branch(A, B), build.add_branch(A, B), build.add_branch(A, C),
             build.move_branch(A, C, D), build.delete_branch(A, B), build.add_branch(B, A),
             build.delete_tree(B), build.delete_all(3), build.reset_event_flags(1)]
    answered = [build.delete_tree(C), build.switch_config(), build.port_config(1),
                build.all_ports(), build.port_statistics(1), build.connection_statistics(A),
                build.activity(A)]
    if dialect == V1:
        quiet += [build.verify_tree(A, 1)]
    else:
        quiet += [build.label_range(1, "V", vpis=(0, 9)), build.scheduler(2, 256)]
        answered += [build.report(1), build.label_range(1, "QV"), build.qos_config(1)]
    expected = gsmp.send(*quiet, *answered, result=wire.NO_SUCCESS_ACK)[len(quiet):]
    codes = [gsmp.reply(transaction, check=False).code for transaction in expected]
    assert codes == [8] + [0] * (len(answered) - 1)
    assert not gsmp.replies
    assert bench.branches() == {(A, D)}


@every_dialect
def test_pipelined_replies_keep_their_order(bench, dialect):
    gsmp = bench.connect(dialect)
    requests = []
    for vci in range(100, 400):
        source = 1, 0, vci
        requests += [gsmp.build.add_branch(source, B), gsmp.build.connection_statistics(source),
                     gsmp.build.request(200), gsmp.build.switch_config(),
                     gsmp.build.delete_tree(source), gsmp.build.connection_statistics(source)]
    gsmp.answered.clear()
    assert [each.code for each in gsmp.pipeline(requests, check=False)] == [0, 0, 3, 0, 0, 8] * 300
    assert gsmp.answered == sorted(gsmp.answered)


def test_controllers_of_every_dialect_see_one_switch(bench):
    old, new, cplane = (bench.connect(dialect) for dialect in wire.DIALECTS)
    old.add_branch(A, B)
    assert new.add_branch(A, C).branches == 2
    cplane.move_branch(A, B, D)
    assert new.connections(1) == {A: {C, D}}
    assert old.verify_tree(A, 2).branches == 2
    assert bench.switch.sql("SELECT actor, out_port FROM audit WHERE action = 'add-branch' "
                            "AND in_port = 1 ORDER BY id") == [
        (f"gsmp:{old.name}", 2), (f"gsmp:{new.name}", 3), (f"gsmp:{cplane.name}", 4)]


@every_dialect
def test_permanent_connections_can_be_read_but_not_changed(new_bench, dialect):
    bench = new_bench(sections={"connections": {"pvc": "1/0/100 2/0/200 one-way"}})
    bench.switch.cli("connect", "1/0/101", "3/7/300", "--one-way")
    gsmp = bench.connect(dialect)
    permanent = {(A, B), ((1, 0, 101), C)}
    for source, to in permanent:
        assert gsmp.activity(source).records[0].flags[0] == "V"
        assert gsmp.code.add_branch(source, D) == 2
        assert gsmp.code.move_branch(source, to, D) == 2
        assert gsmp.code.delete_tree(source) == 2
        reply = gsmp.attempt.delete_branch(source, to)
        assert reply.code == 2 if dialect == V1 else (reply.code, reply.errors) == (16, [2])
        assert gsmp.code.add_branch(D, to) == (7 if dialect == V1 else 21)
    for clear in gsmp.delete_all, gsmp.reset_port, gsmp.bring_up:
        gsmp.add_branch((1, 0, 102), D)
        clear(1)
        assert bench.branches() == permanent
    bench.assert_carries(A, B)


def test_a_permanent_path_is_reported_and_takes_no_merge(new_bench):
    gsmp = new_bench(sections={"connections": {"pvc": "1/5 2/9"}}).connect()
    assert gsmp.connections(1) == {(1, 5): {(2, 9)}}
    assert gsmp.code.add_branch((3, 5), (2, 9)) == 20
    assert gsmp.code.add_branch(C, (2, 9, 100)) == 20
