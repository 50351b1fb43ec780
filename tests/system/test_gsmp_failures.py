"""Failure responses, their precedence (RFC 2297 section 3.2) and malformed requests."""

import random
import struct

from support import gsmp_wire as wire
from support.gsmp_bench import every_dialect, since_version_2
from support.gsmp_wire import CPLANE, V1, V2

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)
PATH = (1, 5)
NOWHERE = (9, 0, 100)
UNI = {"port 4": {"header": "uni"}}


def every_request(gsmp, port=1, session=None):
    """One well-formed request of each type that names a port, and whether it has a session."""
    build, source, path = gsmp.build, (port, 0, 100), (port, 5)
    checked = [build.add_branch(source, B, session=session),
               build.move_branch(source, B, C, session=session),
               build.delete_tree(source, session), build.delete_all(port, session=session),
               build.reset_event_flags(port, session=session)]
    unchecked = [build.port_statistics(port), build.connection_statistics(source),
                 build.port_config(port)]
    if gsmp.dialect == V1:
        checked += [build.delete_branch(source, B, session), build.verify_tree(source, 1, session)]
    else:
        checked += [build.add_branch(path, (2, 5), session=session),
                    build.move_branch(path, (2, 5), (3, 5), session=session),
                    build.label_range(port, "QV", session=session),
                    build.scheduler(port, 256, session=session),
                    build.qos_class(port, 1, session=session),
                    build.qos_release(port, 256, session=session),
                    build.qos_branch(source, B, session=session),
                    build.qos_branch(path, (2, 5), session=session)]
        unchecked += [build.report(port), build.qos_config(port), build.class_statistics(port, 1)]
    return checked, unchecked


def assert_all_fail(gsmp, requests, code):
    """Each failure is its request, with only the Result and Code changed."""
    encoded = [gsmp.encode(request) for request in requests]
    gsmp.send_raw(*(raw for _, raw in encoded))
    for transaction, raw in encoded:
        (reply,) = gsmp.messages(transaction)
        if raw[1] == wire.LABEL_RANGE and code == 4:
            raw = raw[:-4] + bytes.fromhex("0f00 0020")  # Remaining VPIs and VCIs (section 5.2)
        assert reply.raw.hex() == (raw[:2] + bytes([wire.FAILURE, code]) + raw[4:]).hex()


@every_dialect
def test_types_that_the_version_lacks_fail_with_3(bench, dialect):
    gsmp = bench.connect(dialect)
    known = {10, 16, 17, 18, 20, 22, 32, 48, 49, 50, 64, 65, 66}
    known |= {19} if dialect == V1 else {26, 27, 33, 51, 52, *range(96, 102)}
    unknown = sorted(set(range(256)) - known)
    assert_all_fail(gsmp, [gsmp.build.request(kind, b"\xff" * 64) for kind in unknown], 3)
    assert_all_fail(gsmp, [gsmp.build.request(19 if dialect != V1 else 52)], 3)


@every_dialect
def test_a_missing_port_fails_with_5(bench, dialect):
    gsmp = bench.connect(dialect)
    for port in 0, 9, 1000001, (1 << 20) + 1, 0xFFFFFFFF:
        assert_all_fail(gsmp, sum(every_request(gsmp, port, session=1), []), 5)
        assert gsmp.code.add_branch(A, (port, 0, 100)) == 5
    assert not bench.branches()


@every_dialect
def test_a_wrong_session_number_fails_with_4(bench, dialect):
    gsmp = bench.connect(dialect)
    for session in 0, gsmp.session(1) ^ 1, gsmp.session(2):
        assert_all_fail(gsmp, every_request(gsmp, session=session)[0], 4)
    assert not bench.branches()
    assert (f"gsmp:{gsmp.name}", "wrong port session number") in bench.switch.sql(
        "SELECT actor, result FROM audit WHERE action = 'add-branch'")


@every_dialect
def test_invalid_labels(new_bench, dialect):
    gsmp = new_bench(sections={**UNI, "port 1": {"labels": "0-15/32-1023"}}).connect(dialect)
    for source, to, code in [((1, 16, 100), B, 18), ((1, 0, 31), B, 19), ((1, 0, 1024), B, 19),
                             (A, (4, 256, 100), 20), (A, (2, 0, 0), 21)]:
        assert gsmp.code.add_branch(source, to) == (7 if dialect == V1 else code)
    for source, to in ((1, 0, 32), (4, 255, 1)), ((1, 15, 1023), (2, 4095, 65535)):
        gsmp.add_branch(source, to)
    for new, code in ((4, 256, 100), 20), ((2, 0, 0), 21):
        assert gsmp.code.move_branch((1, 0, 32), (4, 255, 1), new) == (7 if dialect == V1 else code)


@since_version_2
def test_an_invalid_class_of_service_fails_with_22(new_bench, dialect):
    gsmp = new_bench(sections={"port 2": {"priorities": 4}}).connect(dialect)
    gsmp.add_branch(A, C, service=7)
    for service in 4, 255, 256, 0xFFFF:
        assert gsmp.code.add_branch(A, B, service) == 22
        assert gsmp.code.move_branch(A, C, B, service) == 22
    gsmp.add_branch(A, B, service=3)
    gsmp.scheduler(2, 256)
    gsmp.add_branch(A, B, service=256)


@since_version_2
def test_paths_and_channels_do_not_mix(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch((1, 6, 100), B)
    gsmp.add_branch(PATH, (2, 5))
    assert gsmp.code.add_branch((1, 6), (2, 6)) == 26
    assert gsmp.code.add_branch((*PATH, 100), B) == 27
    assert gsmp.code.add_branch(C, (*PATH, 100), flags="B") == 27
    assert gsmp.code.move_branch((1, 6), (2, 0), (3, 6)) == 8
    assert gsmp.code.move_branch((*PATH, 100), (2, 5, 100), C) == 8
    assert gsmp.code.add_branch((1, 256), (2, 6)) == 18
    gsmp.delete_tree((1, 6, 100))
    gsmp.add_branch((1, 6), (2, 6))


@since_version_2
def test_a_vpi_leaves_a_port_as_a_path_or_as_channels(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(PATH, (2, 5))
    assert gsmp.code.add_branch(C, (2, 5, 100)) == gsmp.code.add_branch((3, 6), (2, 0)) == 20


@every_dialect
def test_too_many_branches_fail_with_12(bench, dialect):
    gsmp = bench.connect(dialect)
    replies = gsmp.pipeline([gsmp.build.add_branch(A, (2, 1, vci)) for vci in range(1025)], False)
    assert [each.code for each in replies] == [0] * 1024 + [12]
    assert dialect != V2 or replies[-1].branches == 1024
    gsmp.add_branch(A, (2, 1, 0))
    gsmp.move_branch(A, (2, 1, 0), C)
    assert gsmp.code.add_branch(A, (2, 0, 0)) == (7 if dialect == V1 else 21)


def test_precedence(new_bench):
    """Each request has the fault that is named, and others that rank below it."""
    bench = new_bench(sections={**UNI, "connections": {"pvc": "3/0/300 2/0/300 one-way"}})
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    gsmp.add_branch(PATH, (2, 5))
    gsmp.take_down(2)
    before, stale, build = bench.branches(), gsmp.session(1) ^ 1, gsmp.build
    wide, idle = (4, 256, 0), (2, 0, 0)
    cases = [
        (3, build.verify_tree(NOWHERE, 1)),
        (5, build.add_branch((1, 256, 1), NOWHERE, 99, session=stale)),
        (5, build.move_branch((1, 0, 99), NOWHERE, idle, session=stale)),
        (5, build.manage_port(9, 99)),
        (5, build.qos_class(1, 0, scheduler=0, out_port=9, session=stale)),
        (4, build.qos_class(1, 0, out_port=9, session=stale)),
        (4, build.add_branch((1, 256, 1), wide, 99, session=stale)),
        (4, build.manage_port(1, 99, session=stale)),
        (4, build.set_rate(1, 0, session=stale)),
        (16, build.report(1, 256, 1)),
        # The text of Add Branch specifies these three, which puts them above the next group.
        (26, build.add_branch((1, 0), (4, 256), 99)),
        (27, build.add_branch((*PATH, 1), wide, 99)),
        (28, build.add_branch(A, idle, 99, flags="B")),
        (8, build.move_branch((1, 256, 1), B, wide, 99)),
        (8, build.delete_tree((1, 256, 1))),
        (8, build.connection_statistics(B)),
        (9, build.move_branch(A, C, wide, 99)),
        (9, build.move_branch(C, B, A)),
        (18, build.add_branch((1, 256, 1), wide, 99)),
        (19, build.add_branch((1, 0, 1), wide, 99)),
        (20, build.add_branch(A, wide, 99)),
        (21, build.add_branch(A, idle, 99)),
        (21, build.add_branch(C, idle)),
        (22, build.add_branch(C, B, 99)),
    ]
    replies = gsmp.pipeline([request for _, request in cases], check=False)
    assert [each.code for each in replies] == [code for code, _ in cases]
    assert bench.branches() == before


def test_a_failure_gives_the_number_of_branches(gsmp):
    gsmp.add_branch(A, B)
    gsmp.add_branch(A, C)
    replies = [gsmp.attempt.add_branch(A, (2, 0, 0)), gsmp.attempt.add_branch(A, B, 99),
               gsmp.attempt.add_branch(A, B, flags="B"), gsmp.attempt.add_branch(A, NOWHERE),
               gsmp.attempt.move_branch(A, (4, 0, 400), B)]
    assert [(each.code, each.branches) for each in replies] == [
        (21, 2), (22, 2), (28, 2), (5, 2), (9, 2)]


@every_dialect
def test_a_short_request_fails_with_2(bench, dialect):
    gsmp = bench.connect(dialect)
    requests = sum(every_request(gsmp), [gsmp.build.switch_config(), gsmp.build.all_ports()])
    if dialect != V1:
        requests.append(gsmp.build.delete_branches([(A, B), (A, C)]))
    assert_all_fail(gsmp, [each._replace(body=each.body[:length]) for each in requests
                           for length in {0, 1, len(each.body) // 2, len(each.body) - 1}], 2)
    short = gsmp.build.activity(A, B)
    reply = gsmp.call(short._replace(body=short.body[:-1]), check=False)
    assert (reply.code, reply.body) == (2, bytes(4))
    assert not bench.branches()


@every_dialect
def test_bytes_after_the_body_are_allowed(bench, dialect):
    gsmp = bench.connect(dialect)
    longest = {V1: 1500 - 8, V2: 1492 - 8, CPLANE: 1492 - 12}[dialect]
    for request in gsmp.build.add_branch(A, B), gsmp.build.port_config(1), gsmp.build.activity(A):
        (transaction,) = gsmp.send(request._replace(body=request.body.ljust(longest, b"\xff")))
        assert gsmp.messages(transaction)[0].result == wire.SUCCESS
    bench.assert_carries(A, B)


@every_dialect
def test_a_wrong_version_or_result_fails_with_2(bench, dialect):
    gsmp = bench.connect(dialect)
    transaction, raw = gsmp.encode(gsmp.build.add_branch(A, B))
    wrong = [bytes([number]) + raw[1:] for number in (0, 3 - raw[0], 3, 255)]
    if dialect != CPLANE:
        wrong += [raw[:2] + bytes([result]) + raw[3:] for result in (0, wire.SUCCESS, wire.MORE)]
        gsmp.send_raw(raw[:2] + bytes([wire.FAILURE]) + raw[3:])
    gsmp.send_raw(*wrong)
    gsmp.switch_config()
    assert [each.code for each in gsmp.replies[transaction]] == [2] * len(wrong)
    assert not bench.branches()


@every_dialect
def test_garbled_requests_are_each_answered(bench, dialect):
    gsmp = bench.connect(dialect)
    chance = random.Random(1987)
    samples = sum(every_request(gsmp), [gsmp.build.activity(A, B), gsmp.build.delete_branch(A, B)])
    requests = []
    for request in chance.choices(samples, k=1500):
        body = bytearray(request.body)
        for _ in range(chance.randint(1, 3)):
            struct.pack_into("B", body, chance.randrange(len(body)), chance.choice([0, 1, 5, 255]))
        requests.append(request._replace(body=bytes(body)))
    for request, transaction in zip(requests, gsmp.send(*requests)):
        reply = gsmp.messages(transaction)[-1]
        assert reply.type == request.type and reply.code != 1
