"""Each proposal of draft-sydir-cplane-gsmp-enhancements-00, by its section number."""

import pytest

from support import gsmp_wire as wire
from support.gsmp_adjacency import CLEAR, KEEP, NOBODY, RSTACK, SYN, SYNACK, End, Hello
from support.gsmp_bench import patched
from support.gsmp_links import TcpLink
from support.gsmp_wire import CPLANE, V2, Range

A, B, C, D = (1, 0, 100), (2, 0, 150), (3, 0, 300), (4, 0, 400)
PARTITION = {"partition 5": {
    "vc": ["1 in 0/100-199 out 0/100-199 p2mp mp2p", "1 in 2-3/32-63 out 4-5/64-95 p2mp",
           "2 in 0/100-199 out 0/100-199 mp2p"],
    "vp": ["1 in 10-19 out 20-29 mp2p"]}}


@pytest.fixture
def cplane(bench):
    return bench.connect(CPLANE)


@pytest.fixture
def shared(new_bench):
    return new_bench({"five": {"dialect": CPLANE, "partition": 5}}, sections=PARTITION)


def exchange(gsmp, request):
    """Sends these hexadecimal bytes, and returns the reply's."""
    raw = bytes.fromhex(request)
    gsmp.send_raw(raw)
    (reply,) = gsmp.messages(int.from_bytes(raw[5:8]))
    return reply.raw


def answer_to_syn(port, ptype, partition):
    link = TcpLink(port)
    us = End(bytes.fromhex("020000000099"), 1, 0xABCDEF)
    link.send(Hello(2, 200, True, SYN, us, NOBODY, ptype, KEEP, partition).encode())
    while (heard := Hello.decode(link.receive(), CPLANE)).code == SYN:
        pass
    link.close()
    assert heard.receiver == us
    return heard.code, heard.partition


def test_the_adjacency_chooses_a_partition(shared):
    anyone, confined = shared.tcp[CPLANE], shared.tcp["five"]
    assert answer_to_syn(anyone, 0, 0) == answer_to_syn(anyone, 1, 0) == (SYNACK, 0)
    assert answer_to_syn(anyone, 1, 5) == (SYNACK, 5)
    assert answer_to_syn(confined, 0, 0) == answer_to_syn(confined, 1, 5) == (SYNACK, 5)
    for port, partition in (anyone, 6), (confined, 0), (confined, 6):
        assert answer_to_syn(port, 1, partition)[0] == RSTACK


def test_an_ack_for_another_partition_gets_rstack(shared):
    gsmp = shared.connect(CPLANE, partition=5)
    gsmp.send_raw(gsmp.adjacency.hello()._replace(partition=0).encode())
    gsmp.wait(lambda: RSTACK in (each.code for each in gsmp.hellos), "an RSTACK")


def test_pflag_clears_or_keeps_the_partitions_connections(shared):
    shared.connect().add_branch(C, D)
    shared.connect(CPLANE, partition=5).add_branch(A, B)
    assert shared.connect(CPLANE, partition=5, pflag=KEEP).connections(1) == {A: {B}}
    assert shared.connect(CPLANE, partition=5, pflag=CLEAR).connections(1) == {}
    assert shared.branches() == {(C, D)}


def test_2_1_the_header_has_a_partition_and_a_length(shared):
    gsmp = shared.connect(CPLANE, partition=5)
    assert exchange(gsmp, "02400200 05abcdef 80010010 00000000")[:12] == bytes.fromhex(
        "02400300 05abcdef 80010018")
    for length in "000f", "0011", "0000":
        assert exchange(gsmp, f"02400200 05abcdef 8001{length} 00000000")[2:4] == bytes([4, 2])
    for partition in "00", "06":
        assert exchange(gsmp, f"02400200 {partition}abcdef 80010010 00000000") == bytes.fromhex(
            f"02400407 {partition}abcdef 80010010 00000000")


def test_2_1_events_have_the_header_too(shared):
    gsmp = shared.connect(CPLANE, partition=5)
    session, link = gsmp.session(1), gsmp.release()
    shared.send(A)
    while (raw := link.receive())[1] == wire.ADJACENCY:
        pass
    assert raw == bytes.fromhex(
        f"02520000 05000000 8001001c 00000001 {session:08x} 00000001 00000064")


def test_2_2_sub_pdus_are_numbered(new_bench):
    gsmp = new_bench(ports=70).connect(CPLANE)
    expected = {(1, 0, vci): {(2, 0, vci)} for vci in range(32, 1532)}
    expected[A] = {(3, 0, vci) for vci in range(1, 400)}
    gsmp.pipeline([gsmp.build.add_branch(source, to)
                   for source, outputs in expected.items() for to in outputs])
    for parts in gsmp.all_ports().parts, gsmp.report(1).parts, gsmp.report(*A).parts:
        assert len(parts) > 2
        assert [part.pdu for part in parts] == [0x8000 | len(parts), *range(1, len(parts))]
        assert [part.result for part in parts] == [wire.MORE] * (len(parts) - 1) + [wire.SUCCESS]
    assert all(part.count == len(part.records) for part in gsmp.report(1).parts)
    assert {(part.count, part.record_length) for part in gsmp.all_ports().parts} == {(70, 0)}
    assert list(gsmp.ports()) == list(range(1, 71))
    assert gsmp.connections(1) == expected


def test_2_3_a_label_length_other_than_4_fails_with_2(bench, cplane):
    build = cplane.build
    for request, offset in [(build.add_branch(A, B), 6), (build.move_branch(A, B, C), 6),
                            (build.delete_tree(A), 6), (build.connection_statistics(A), 2),
                            (build.activity(A), 6)]:
        for length in b"\0\0", b"\0\3", b"\0\x08", b"\1\4":
            assert cplane.call(patched(request, offset, length), check=False).code == 2
    assert not bench.branches()


def test_2_4_aligned_messages_byte_for_byte(bench, cplane):
    session = f"{cplane.session(1):08x}"
    for kind, length, body in [
            ("10", 40, f"{session} 1000 0004 00000001 00120345 00000002 00560789 00000003"),
            ("16", 48, f"{session} 0000 0004 00000001 00120345 00000002 00560789 "
                       "00000003 0abcdef0 00000000")]:
        rest = f"00 00000099 8001 {length:04x} {body}"
        assert exchange(cplane, f"02 {kind} 02 {rest}") == bytes.fromhex(f"02 {kind} 03 {rest}")
    bench.assert_carries((1, 0x12, 0x345), (3, 0xABC, 0xDEF0))
    bench.assert_carries((2, 0x56, 0x789), (1, 0x12, 0x345))
    one, zero = "0000000000000001", "0000000000000000"
    assert exchange(cplane, "02320200 00000099 80010018 00000004 00000001 00120345") == (
        bytes.fromhex("02320300 00000099 80010068 00000004 00000001 00120345"
                      f"{one}{zero * 5}{one}{zero * 3}"))


def test_2_4_qms_chooses_the_kind_of_service(new_bench):
    bench = new_bench(sections={"profile bulk": {"id": 9, "class": "UBR.1", "pcr": 1000}})
    gsmp = bench.connect(CPLANE)
    gsmp.scheduler(2, 256)

    def code(qms, selector):
        request = patched(gsmp.build.add_branch(A, B), 4, bytes([qms << 6]))
        return gsmp.call(patched(request, 24, selector.to_bytes(4)), check=False).code
    assert [code(0, 7), code(1, 9), code(3, 256), code(3, 7)] == [0] * 4
    assert [code(0, 8), code(0, 256), code(1, 7), code(2, 0), code(3, 257)] == [22] * 5
    assert [code(0, 0x10007), code(1, 0x10009), code(3, 0x10100)] == [22] * 3


def test_2_5_every_request_is_answered(cplane):
    for result in 0, wire.NO_SUCCESS_ACK, wire.ACK_ALL, wire.FAILURE:
        requests = (cplane.build.add_branch(A, B), cplane.build.delete_branch(A, B),
                    cplane.build.reset_event_flags(1))
        for transaction in cplane.send(*requests, result=result):
            assert cplane.reply(transaction).result == wire.SUCCESS


def test_3_the_port_record_byte_for_byte(shared):
    gsmp = shared.connect(CPLANE, partition=5)
    shared.send(A)
    session = gsmp.event().session
    tail = "000563b7 000563b7 01250108 0000"
    first = (f"00000001 {session:08x} 00000001 20000000 a000 0002"
             "c000 0000 0064 00c7 0000 0064 00c7 0000  4000 0203 0020 003f 0405 0040 005f 0000"
             f"0001 8000 0a13 141d {tail} 0001")
    second = (f"00000002 {gsmp.session(2):08x} 00000000 00000000 a000 0001"
              f"8000 0000 0064 00c7 0000 0064 00c7 0000  0000 0000 {tail} 0002")
    assert gsmp.port_config(1).body == bytes.fromhex(first)
    assert gsmp.all_ports().body == bytes.fromhex(f"0002 0000 {first} {second}")


def covers(side, vpi, vci=None):
    return side[0] <= vpi <= side[1] and (vci is None or side[2] <= vci <= side[3])


def test_3_partition_0_is_told_of_the_labels_that_are_left(shared):
    gsmp = shared.connect(CPLANE)
    whole = gsmp.port_config(3)
    assert [each.inputs for each in whole.vc_ranges] == [(0, 255, 32, 65535)]
    assert whole.vp_ranges == [Range("MP", (0, 255), (0, 255))]

    told = gsmp.port_config(1)
    channels = [(1, vpi, vci) for vpi in (0, 1, 2, 3, 4, 5, 6, 9, 10, 19, 20, 29, 30, 255)
                for vci in (32, 63, 64, 95, 96, 99, 100, 199, 200, 65535)]
    paths = [(1, vpi) for vpi in range(32)]
    for labels, ranges, far in (channels, told.vc_ranges, D), (paths, told.vp_ranges, (4, 7)):
        inputs = gsmp.pipeline([gsmp.build.add_branch(each, far) for each in labels], False)
        outputs = gsmp.pipeline([gsmp.build.add_branch(far, each) for each in labels], False)
        for label, arriving, leaving in zip(labels, inputs, outputs):
            assert any(covers(each.inputs, *label[1:]) for each in ranges) == (not arriving.code)
            assert any(covers(each.outputs, *label[1:]) for each in ranges) == (not leaving.code)
        gsmp.delete_all(1, direction=2)


def test_3_a_port_record_with_the_most_ranges_fits_a_message(new_bench):
    """Partition 0's labels are then in more pieces than a message holds. It is told of some."""
    held = {each: [(vpi, 100 * each + vpi) for vpi in range(1, 65, 2)] for each in (1, 2)}
    bench = new_bench(sections={
        f"partition {each}": {"vc": [f"1 in {vpi}/{vci} out {vpi}/{vci}" for vpi, vci in labels]}
        for each, labels in held.items()})
    assert len(bench.connect(CPLANE, partition=2).port_config(1).vc_ranges) == 32
    owner = bench.connect(CPLANE)
    told = owner.ports()[1].vc_ranges
    assert len(told) >= 32
    assert not any(covers(side, *label) for each in told for side in each[1:]
                   for label in held[1] + held[2])


def test_3_label_range_can_only_query(cplane):
    assert cplane.label_range(1, "QV").vpis == (0, 255)
    assert "R" not in cplane.port_config(1).flags
    assert cplane.code.label_range(1, "V", vpis=(0, 9)) == 29
    assert cplane.code.label_range(1, vcis=(32, 99)) == 30
    assert cplane.label_range(1, "Q").vcis == (32, 65535)


def test_4_1_activity_counts_both_sides(bench, cplane):
    for pair in (A, D), (B, D), (B, C):
        cplane.add_branch(*pair)
    for _ in range(3):
        bench.assert_carries(A, D)
    bench.assert_carries(B, C, D)
    assert cplane.activity(A, B).body == bytes.fromhex(
        "0002 0000"
        "9800 0004 00000001 00000064 0000000000000003 0000000000000004"
        "9800 0004 00000002 00000096 0000000000000001 0000000000000005")
    cplane.delete_tree(A)
    assert cplane.activity(B).body[-8:] == (5).to_bytes(8, "big")


def test_4_2_reports_byte_for_byte(cplane):
    cplane.add_branch(A, B)
    cplane.add_branch(A, C)
    branches = "00000002 00000096 00000003 8000012c"
    assert cplane.report(*A).body == bytes.fromhex(
        f"0000 0001 00000001 0004 00000064 0000 00000064 {branches}")
    assert cplane.report(1).body == bytes.fromhex(
        f"0000 0001 00000001 0004 00000000 0000 80000064 {branches}")
    for source in A, B:
        cplane.add_branch(source, (4, 0xABC, 7))
    assert cplane.report(*B).body[16:20] == bytes.fromhex("0abc0007")


def test_4_2_a_merge_is_reported_from_its_output(cplane):
    for source in A, B, C:
        cplane.add_branch(source, D)
    for source in A, C:
        assert cplane.report(*source).body == bytes.fromhex(
            "0001 0001 00000004 0004 00000190 0000 00000190"
            "00000001 00000064 00000002 00000096 00000003 8000012c")
    assert (cplane.report(1).merged, cplane.connections(1)) == (0, {A: {D}})

    many = {(1, 1, vci) for vci in range(32, 1532)}
    cplane.pipeline([cplane.build.add_branch(source, D) for source in many])
    assert cplane.connections(*B) == {D: many | {A, B, C}}
    for source in (1, 5), (2, 6):
        cplane.add_branch(source, (4, 9))
    assert cplane.connections(1, 5) == {(4, 9): {(1, 5), (2, 6)}}


def test_5_delete_all_has_a_direction(bench, cplane):
    arriving, leaving, neither = {(A, B), (A, C)}, {(B, A), ((3, 5), (1, 5))}, {(B, C), (D, C)}
    for direction, left in (0, leaving), (1, arriving), (2, set()):
        cplane.pipeline([cplane.build.add_branch(*pair) for pair in arriving | leaving | neither])
        assert cplane.code.delete_all(1, direction=3) == 2
        cplane.delete_all(1, direction)
        assert bench.branches() == left | neither


def test_6_a_session_number_survives_a_line_change(bench, cplane):
    other = bench.connect(V2)
    session, theirs = cplane.session(1), other.session(1)
    for line, event in ("down", wire.PORT_DOWN), ("up", wire.PORT_UP):
        bench.set_line(1, line)
        assert cplane.event()[:3] == (event, 1, session)
    cplane.add_branch(A, B, session=session)
    assert other.code.add_branch(A, B, session=theirs) == 4
    assert cplane.bring_up(1).session != session
