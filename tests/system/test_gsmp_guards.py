"""GSMP has no authentication: who may connect, what they may do, and what they can cost."""

import os
import socket

import pytest

from support import gsmp_wire as wire
from support.gsmp_bench import every_dialect, process_status
from support.gsmp_links import TcpLink, tcp_frame
from support.gsmp_wire import CPLANE, V1, V2
from support.machine import PATIENCE, free_port

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)
MAX_CONTROLLERS = 64


def assert_turned_away(link):
    with pytest.raises(EOFError):
        link.receive()
    link.close()


def test_an_allow_list_admits_only_its_networks(new_bench):
    bench = new_bench(sections={"gsmp main": {"allow": ["127.0.0.2", "127.1.0.0/23"]}})
    for source in "127.0.0.1", "127.0.0.3", "127.1.2.0":
        assert_turned_away(TcpLink(bench.tcp["main"], source))
    for source in "127.0.0.2", "127.1.1.254":
        bench.connect(V2, TcpLink(bench.tcp["main"], source)).add_branch(A, B)
    assert "127.0.0.1" in bench.switch.log("gsmp").split("ready")[1]


def test_a_listener_off_loopback_needs_an_allow_list(new_switch):
    switch = new_switch(sections={"gsmp main": {"tcp": "0.0.0.0:6068"}})
    assert "allow" in switch.cli("check", status=1).stderr


def test_reload_changes_the_listeners(new_bench):
    bench = new_bench({"old": {}})
    stays, goes, barred = bench.connect(), bench.connect(to="old"), bench.connect(CPLANE)
    bench.tcp["new"] = free_port()
    sections = bench.switch.sections
    sections["gsmp new"] = {"tcp": f"127.0.0.1:{bench.tcp['new']}", "read-only": "yes"}
    sections["gsmp cplane"]["allow"] = "127.0.0.2"
    del sections["gsmp old"]
    bench.reload()
    goes.wait_closed()
    barred.wait_closed()
    stays.add_branch(A, B)
    assert bench.connect(to="new").code.delete_tree(A) == 3
    assert stays.adjacency.resets == 0


@every_dialect
def test_a_read_only_listener_changes_nothing(new_bench, dialect):
    bench = new_bench({"watch": {"read-only": "yes",
                                 "dialect": CPLANE if dialect == CPLANE else "ipsilon"}})
    owner = bench.connect()
    owner.add_branch(A, B)
    before = owner.all_ports().body
    gsmp = bench.connect(dialect, "watch", pflag=1)
    build = gsmp.build
    changes = [build.add_branch(A, C), build.move_branch(A, B, C), build.delete_branch(A, B),
               build.delete_tree(A), build.delete_all(1),
               *(build.manage_port(1, function, duration=9) for function in range(1, 7))]
    questions = [build.port_statistics(1), build.activity(A), build.reset_event_flags(1)]
    if dialect == V1:
        questions += [build.verify_tree(A, 1)]
    else:
        changes += [build.set_rate(1, 99), build.add_branch((1, 5), (2, 5)),
                    build.scheduler(1, 256), build.qos_class(1, 1), build.qos_release(1, 256),
                    build.qos_branch(A, C)]
        questions += [build.report(1), build.label_range(1, "QV"), build.qos_config(1)]
    if dialect == V2:  # CPlane never changes a range.
        changes += [build.label_range(1, "V", (0, 9))]
    assert [each.code for each in gsmp.pipeline(changes, check=False)] == [3] * len(changes)
    gsmp.pipeline(questions)
    assert (bench.branches(), owner.all_ports().body) == ({(A, B)}, before)
    bench.wait_for_row("SELECT 1 FROM audit WHERE actor = ? AND action = 'delete-tree' "
                       "AND result LIKE '%read-only%'", f"gsmp:{gsmp.name}")


def test_the_65th_controller_is_turned_away(bench):
    controllers = [bench.connect([V2, CPLANE][at % 2]) for at in range(MAX_CONTROLLERS)]
    assert_turned_away(TcpLink(bench.tcp["main"]))
    bench.send(C)
    assert {gsmp.event().port for gsmp in controllers} == {3}
    controllers[0].close()
    bench.wait_for_row("SELECT 1 FROM sessions WHERE closed_at IS NOT NULL")
    bench.connect().add_branch(A, B)


def test_links_that_never_synchronise_keep_nobody_out(bench):
    idlers = [TcpLink(bench.tcp["main"]) for _ in range(3 * MAX_CONTROLLERS)]
    bench.connect().add_branch(A, B)
    assert len(os.listdir(f"/proc/{bench.switch.processes['gsmp'].pid}/fd")) < 2 * MAX_CONTROLLERS
    for link in idlers:
        link.close()


def flood(gsmp, request):
    """Sends without reading until the switch takes no more. Returns how many were sent whole."""
    frame = tcp_frame(gsmp.encode(request)[1])
    connection = gsmp.release().socket
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 16)
    connection.settimeout(0.3)
    sent = 0
    try:
        while sent < 256 << 20:
            sent += connection.send((frame * 1000)[sent % len(frame):])
    except TimeoutError:
        return sent // len(frame)
    pytest.fail("the switch never stopped reading")


def resident(bench):
    return sum(int(process_status(bench.switch, daemon, "RssAnon")) << 10
               for daemon in ("fabric", "gsmp"))


@pytest.mark.parametrize("question", ["report", "port_statistics"])
def test_a_controller_that_never_reads_costs_bounded_memory(bench, question):
    gsmp = bench.connect()
    gsmp.pipeline([gsmp.build.add_branch((1, 1, vci), B) for vci in range(32, 3032)])
    before = resident(bench)
    hog = bench.connect()
    assert flood(hog, getattr(hog.build, question)(1)) > 1024
    assert bench.sanitized or resident(bench) - before < 32 << 20
    bench.send(C)
    assert gsmp.event().port == 3
    gsmp.add_branch(A, B)
    bench.assert_carries(A, B)


def test_a_controller_that_reads_late_loses_no_reply(bench):
    gsmp = bench.connect()
    count = flood(gsmp, gsmp.build.activity(*[A] * 92))
    gsmp.link.socket.settimeout(PATIENCE)
    while count:
        raw = gsmp.link.receive()
        if raw[1] != wire.ADJACENCY:
            assert (raw[1], raw[2], len(raw)) == (wire.ACTIVITY, wire.SUCCESS, 1484)
            count -= 1


def test_a_flood_of_changes_does_not_hold_up_another_controller(bench):
    gsmp, hog = bench.connect(), bench.connect()
    mine = gsmp.build.add_branch(C, B)
    backlog = [hog.encode(hog.build.add_branch((1, 1, vci), B))[1] for vci in range(32, 30032)]
    hog.link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4 << 20)
    stream = b"".join(map(tcp_frame, backlog))
    link = hog.release()
    with bench.paused("gsmp"):
        count = link.socket.send(stream) // len(tcp_frame(backlog[0]))
        (transaction,) = gsmp.send(mine)
    gsmp.reply(transaction)
    [(ahead,)] = bench.switch.sql("SELECT count(*) FROM audit WHERE in_port = 1 AND id < "
                                  "(SELECT id FROM audit WHERE in_port = 3)")
    assert ahead <= 2 * gsmp.switch_config().window < count
