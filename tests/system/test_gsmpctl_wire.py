"""gsmpctl's bytes against the tests' own controller, and its conduct with an awkward switch."""

import json
import socket
import struct

import pytest

from support import gsmp_wire as wire
from support.gsmp_bench import every_dialect
from support.gsmp_requests import Requests, policer
from support.gsmp_wire import CPLANE, NO_SCHEDULER, V1, V2
from support.gsmpctl import SESSION, Gsmpctl, MockSwitch

A, B, C = (1, 3, 100), (2, 4, 200), (3, 5, 300)
AB = "1/3/100 2/4/200"


def refusal(mock, request, code):
    raw = mock.reply(request, result=wire.FAILURE)
    return raw[:3] + bytes([code]) + raw[4:]


def common(to):
    yield f"add-branch {AB}", to.add_branch(A, B)
    yield f"add-branch {AB} --priority 7 --session=5", to.add_branch(A, B, 7, session=5)
    yield f"move-branch {AB} 3/5/300 --priority 2", to.move_branch(A, B, C, 2)
    yield f"delete-branch {AB}", to.delete_branch(A, B)
    yield "delete-tree 1/3/100", to.delete_tree(A)
    yield "delete-all 2", to.delete_all(2)
    yield "bring-up 2", to.bring_up(2)
    yield "take-down 2", to.take_down(2)
    for kind, function in ("internal", 3), ("external", 4), ("bothway", 5):
        yield f"loopback 2 {kind} 60", to.loop_back(2, function, 60)
    yield "reset-port 2", to.reset_port(2)
    yield "reset-flags 2", to.reset_event_flags(2)
    yield "reset-flags 2 none", to.reset_event_flags(2, "")
    yield "reset-flags 2 port-down dead-port", to.reset_event_flags(2, "DZ")
    yield "activity 1/3/100 2/4/200", to.activity(A, B)


def peculiar(to):
    if to.dialect == V1:
        yield "verify-tree 1/3/100 4", to.verify_tree(A, 4)
    if to.dialect == V2:
        yield f"add-branch {AB} --mark-congestion", to.add_branch(A, B, flags="C")
    if to.dialect == CPLANE:
        yield "delete-all 2 --direction leaving", to.delete_all(2, 1)
        yield "delete-all 2 --direction both", to.delete_all(2, 2)


def since_version_2(to):
    yield "add-branch 1/5 2/6 --multicast", to.add_branch((1, 5), (2, 6), flags="M")
    yield f"add-branch {AB} --bidirectional --profile 9", to.add_branch(A, B, 9, "BQ")
    yield "move-branch 1/5 2/6 2/7 --scheduler 300", to.move_branch((1, 5), (2, 6), (2, 7), 300)
    yield f"delete-branch {AB} 3/5 2/6", to.delete_branches([(A, B), ((3, 5), (2, 6))])
    yield "set-rate 2 96000", to.set_rate(2, 96000)
    yield "set-rate 2 max", to.set_rate(2, 0xFFFFFFFF)
    yield "get-range 2", to.label_range(2, "QV")
    yield "get-range 2 7", to.label_range(2, "Q", (0, 7))
    yield "set-range 2 1-9", to.label_range(2, "V", (1, 9))
    yield "set-range 2 4/50-60", to.label_range(2, "", (4, 4), (50, 60))


def quality_of_service(to):
    """The mock's Scaling Factor is RFC 2297's example: 353,000 units make a millisecond."""
    for letter, option in zip("DFMW", ["packet-discard", "frame-scheduling", "vc-merging",
                                       "weighted"]):
        yield (f"scheduler 2 300 --priority 3 --weight 9 --size 500 --threshold 400 --{option}",
               to.scheduler(2, 300, 3, 9, letter, 500, 400))
    yield "class 2 70000 --weight 5", to.qos_class(2, 70000, weight=5)
    yield "class 2 7 --priority 1 --shape 1000 --excess-scheduler 300 --excess tag", to.qos_class(
        2, 7, wire.SHAPING, 353_000, 0, "TS", scheduler=1, excess_scheduler=300, out_port=2)
    yield "class 2 7 --scheduler 300 --output 3 --pcr 500 --cdvt 1000 --tag", to.qos_class(
        2, 7, scheduler=300, out_port=3, upc=policer(706_000, 353_000, flags="CA"))
    yield f"qos-branch {AB} --class 7", to.qos_branch(A, B, NO_SCHEDULER, 7)
    yield f"qos-branch {AB} --class 7 --priority 2 --excess-scheduler 3", to.qos_branch(
        A, B, 2, 7, excess_scheduler=3)
    yield f"qos-branch {AB} --police 1000 --burst 10", to.qos_branch(
        A, B, regulator=wire.POLICING, increment=353_000, limit=3_530_000, excess="D")
    yield f"qos-branch {AB} --police 100 --excess tag,differentiate", to.qos_branch(
        A, B, regulator=wire.POLICING, increment=3_530_000, limit=3_530_000, excess="TS")
    # The burst tolerance is (MBS - 1)(1/SCR - 1/PCR): 10 x 9 ms here, and the CDVT is added.
    yield f"qos-branch {AB} --pcr 1000 --cdvt 1000 --scr 100 --mbs 11 --clp-selective", (
        to.qos_branch(A, B, upc=policer(353_000, 353_000, 3_530_000, 91 * 353_000)))
    for letter, option in zip("MBCSA", ["multicast", "bidirectional", "mark-congestion",
                                        "selective-discard", "all-branches"]):
        yield f"qos-branch 1/5 2/6 --weight 4 --{option}", to.qos_branch(
            (1, 5), (2, 6), weight=4, flags=letter)
    yield "release-scheduler 2 300", to.qos_release(2, 300)
    yield "release-class 2 7", to.qos_release(2, qos_class=7)


@every_dialect
def test_each_command_and_flag_sends_the_right_bytes(dialect):
    to = Requests(dialect, lambda port: SESSION, lambda request: request)
    cases = [*common(to), *peculiar(to)]
    if dialect != V1:
        cases += [*since_version_2(to), *quality_of_service(to)]
    with MockSwitch(dialect) as mock:
        Gsmpctl(mock.port, "--dialect", dialect).script(line for line, _ in cases)
    for (line, request), sent in zip(cases, mock.requests, strict=True):
        assert (sent.type, sent.body.hex()) == (request.type, request.body.hex()), line


def test_it_falls_back_to_version_1():
    with MockSwitch(V1) as mock:
        Gsmpctl(mock.port)(f"delete-branch {AB}")
    assert [(each.version, len(each.raw)) for each in mock.requests] == [(1, 32)]
    with MockSwitch(V1) as mock:
        said = Gsmpctl(mock.port).script([f"add-branch {AB}", "qos 1"], status=1).stderr
    assert "standard input:2: GSMP 1.1 has no qos" in said and not mock.requests


def test_no_ack_asks_for_no_response():
    with MockSwitch() as mock:
        assert Gsmpctl(mock.port).one(f"add-branch {AB} --no-ack") == {"result": "success"}
    assert [each.result for each in mock.requests] == [wire.NO_SUCCESS_ACK]


def test_a_script_does_not_wait_for_each_response():
    with MockSwitch() as mock:
        held = []

        def answer_backwards_at_the_end(request):
            held.append(mock.reply(request))
            return reversed(held) if len(held) == 500 else []

        mock.answer = answer_backwards_at_the_end
        done = Gsmpctl(mock.port).script([f"add-branch {AB} --session 1"] * 500)
    assert done.stderr == "gsmpctl: 500 commands done\n"


def test_a_script_says_how_far_it_got_when_the_switch_hangs_up():
    with MockSwitch() as mock:
        def grant_only_the_first(request):
            if request.transaction == 3:
                mock.socket.shutdown(socket.SHUT_WR)
            return [mock.reply(request)] if request.transaction == 1 else []

        mock.answer = grant_only_the_first
        done = Gsmpctl(mock.port).script([f"add-branch {AB} --session 1"] * 3, status=1)
    assert done.stderr.endswith("closed the connection\n"
                                "gsmpctl: 1 command done, 2 unanswered, and any others not sent\n")


@pytest.mark.parametrize("dialect", [V1, V2])
def test_a_script_tells_every_response_that_came_before_the_switch_hung_up(dialect):
    with MockSwitch(dialect) as mock:
        def hang_up_when_asked_about_a_port(request):
            if request.type == wire.PORT_CONFIG:
                mock.socket.shutdown(socket.SHUT_WR)
            return {1: [mock.reply(request)], 3: [refusal(mock, request, 5)]}.get(
                request.transaction, [])

        mock.answer = hang_up_when_asked_about_a_port
        done = Gsmpctl(mock.port).script([f"add-branch {AB} --session 1"] * 3 + ["bring-up 2"],
                                         "--json", status=1)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(row["script_line"], row["result"]) for row in rows] == [(1, "success"), (3, "failure")]
    assert f"standard input:3: add-branch {AB}: no such port" in done.stderr
    assert done.stderr.endswith("1 command done, 1 failed, 1 unanswered, and any others not sent\n")


def test_a_response_with_a_part_missing_is_not_printed_as_whole():
    record = struct.pack("!III", 0x90000064, 2, 0x800000C8)
    with MockSwitch() as mock:
        mock.answer = lambda request: [
            mock.reply(request, struct.pack("!II", 1, sequence) + record, result)
            for sequence, result in [(0, wire.MORE), (2, wire.SUCCESS)]]
        assert 'response to "connections 1" was lost' in Gsmpctl(mock.port).fails("connections 1")


@pytest.mark.parametrize("code, reason", [(5, "no such port"), (16, "no connection matches")])
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_response_that_fails_part_way_is_only_a_failure(code, reason, options):
    first = struct.pack("!IIIII", 1, 0, 0x90000064, 2, 0x800000C8)
    with MockSwitch() as mock:
        mock.answer = lambda request: [mock.reply(request, first, wire.MORE),
                                       refusal(mock, request, code)]
        done = Gsmpctl(mock.port)("connections 1", *options, status=1)
    assert done.stderr == f"gsmpctl: connections 1: {reason} (code {code})\n"
    if options:
        assert json.loads(done.stdout) == [dict(result="failure", code=code, reason=reason)]
    else:
        assert not done.stdout


def test_watch_fails_if_it_cannot_list_the_ports():
    with MockSwitch() as mock:
        mock.answer = lambda request: [refusal(mock, request, 3)]
        assert "cannot list the ports: request not implemented" in Gsmpctl(mock.port).fails("watch")


@pytest.mark.parametrize("method, conduct, words", [
    ("greet", lambda mock: mock.socket.sendall(b"HTTP/1.1 400"), "does not speak GSMP"),
    ("greet", lambda mock: mock.socket.recv(100, 0) and mock.socket.close(), "closed the conn"),
    ("answer", lambda mock, request: [mock.reply(request, b"")], "sent a malformed message"),
    ("answer", lambda mock, request: [], 'did not answer "port 1" in 2 s'),
])
def test_a_switch_that_misbehaves_is_named(method, conduct, words):
    mock = MockSwitch()
    setattr(mock, method, lambda *arguments: conduct(mock, *arguments))
    with mock:
        assert words in Gsmpctl(mock.port).fails("port 1" + " --timeout 2" * ("2 s" in words))
