"""Events and their flow control (RFC 2297 section 8), each from a real cause."""

import select
import signal
import socket
import threading
from contextlib import contextmanager, suppress

import pytest

from support import gsmp_wire as wire
from support.cells import cell, parse
from support.gsmp_bench import both_versions, every_dialect
from support.gsmp_wire import DEAD_PORT, INVALID_LABEL, NEW_PORT, PORT_DOWN, PORT_UP
from support.machine import wait_for

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)


def event_state(gsmp, port):
    """A reset of no flags only reads them."""
    reply = gsmp.reset_event_flags(port, "")
    return reply.sequence, reply.event_flags


@both_versions
def test_a_line_goes_down_and_up(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(B, A)
    session = gsmp.session(1)
    assert event_state(gsmp, 1) == (0, "")

    bench.set_line(1, "down")
    assert gsmp.event() == (PORT_DOWN, 1, session, 1, 0, 0)
    assert gsmp.port_config(1).line == wire.LINE_DOWN
    bench.assert_carries(A)
    bench.assert_carries(B)

    bench.set_line(1, "up")
    assert gsmp.event() == (PORT_UP, 1, gsmp.session(1), 2, 0, 0)
    assert gsmp.code.delete_tree(A, session) == 4
    assert event_state(gsmp, 1) == (2, "UD")
    bench.assert_carries(A, B)


def test_a_line_in_test_reports_only_its_return(bench):
    gsmp = bench.connect()
    session = gsmp.session(1)
    bench.set_line(1, "up")
    bench.set_line(1, "test")
    assert (gsmp.port_config(1).line, gsmp.session(1)) == (wire.LINE_TEST, session)
    bench.set_line(1, "up")
    assert gsmp.event() == (PORT_UP, 1, gsmp.session(1), 1, 0, 0)
    assert gsmp.session(1) != session


@every_dialect
def test_a_flag_holds_back_its_event_until_reset(bench, dialect):
    gsmp = bench.connect(dialect)
    for line in "down", "up":
        bench.set_line(1, line)
        gsmp.event()
    bench.set_line(1, "down")
    assert gsmp.reset_event_flags(1, "UINZ").event_flags == "D"
    assert gsmp.manage_port(1, wire.TAKE_DOWN, event_flags="D").event_flags == "D"
    bench.set_line(2, "down")
    bench.set_line(1, "up")
    events = [gsmp.event() for _ in range(2)]
    assert [(each.type, each.port, each.sequence) for each in events] == [
        (PORT_DOWN, 2, 1), (PORT_UP, 1, 4)]


@every_dialect
def test_stray_cells_all_count_but_one_is_reported(bench, dialect):
    gsmp = bench.connect(dialect)
    session = gsmp.session(3)
    bench.send((3, 0xABC, 0xDEF0))
    assert gsmp.event() == (INVALID_LABEL, 3, session, 1, 0xABC, 0xDEF0)
    bench.send(C, 50)
    wait_for(lambda: event_state(gsmp, 3) == (51, "I"), "every stray cell to count")
    assert gsmp.reset_event_flags(3, "I").event_flags == ""
    bench.send((3, 1, 2))
    assert gsmp.event() == (INVALID_LABEL, 3, session, 52, 1, 2)


def test_every_controller_gets_every_event(bench):
    controllers = [bench.connect(dialect) for dialect in wire.DIALECTS * 2]
    bench.send(C)
    for gsmp in controllers:
        assert gsmp.event() == (INVALID_LABEL, 3, gsmp.session(3), 1, 0, 300)


def test_an_event_that_nobody_hears_sets_no_flag(new_bench):
    bench = new_bench(sections={"partition 1": {"vc": "3 in 0/300 out 0/300"}})
    tenant = bench.connect(wire.CPLANE, partition=1)
    bench.set_line(1, "down")
    bench.set_line(1, "up")
    bench.send(C)
    assert tenant.event().port == 3  # Events keep their order, so the daemon is past those two.
    gsmp = bench.connect()
    assert event_state(gsmp, 1) == (2, "")
    bench.set_line(1, "down")
    assert gsmp.event().sequence == 3


@pytest.mark.parametrize("dialect, how", [(wire.V1, "reload"), (wire.V2, "SIGHUP"),
                                          (wire.CPLANE, "reload")])
def test_reload_adds_and_removes_ports(bench, dialect, how):
    def reload():
        bench.switch.write()
        if how == "SIGHUP":
            bench.switch.processes["fabric"].send_signal(signal.SIGHUP)
        else:
            bench.switch.cli("reload")

    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    sessions = {port: record.session for port, record in gsmp.ports().items()}
    bench.switch.add_port(7)
    reload()
    assert gsmp.event() == (NEW_PORT, 7, gsmp.session(7), 1, 0, 0)
    gsmp.add_branch((7, 0, 100), C)
    gsmp.add_branch(A, (7, 0, 100))
    bench.assert_carries((7, 0, 100), C)
    bench.assert_carries(A, B, (7, 0, 100))

    session = gsmp.session(7)
    del bench.switch.sections["port 7"]
    reload()
    assert gsmp.event() == (DEAD_PORT, 7, session, 2, 0, 0)
    assert gsmp.code.port_config(7) == 5
    assert {port: record.session for port, record in gsmp.ports().items()} == sessions
    assert bench.branches() == {(A, B)}
    bench.assert_carries(A, B)
    assert gsmp.adjacency.resets == 0


@contextmanager
def relay(listener, path):
    """Joins the listener's callers to the socket at `path`, and afterwards cuts them."""
    def carry():
        with suppress(ConnectionError):
            while stop not in (ready := select.select([stop, listener, *peers], [], [])[0]):
                for each in ready:
                    if each is listener:
                        near, far = listener.accept()[0], socket.socket(socket.AF_UNIX)
                        far.connect(path)
                        peers.update({near: far, far: near})
                    else:
                        peers[each].sendall(each.recv(65536))

    peers = {}
    stop, stopper = socket.socketpair()
    thread = threading.Thread(target=carry)
    thread.start()
    try:
        yield
    finally:
        stopper.close()
        thread.join()
        for each in stop, *peers:
            each.close()


def test_events_that_the_bus_loses_come_from_the_database(bench, monkeypatch):
    """The daemon's subscription is cut while more than a page of events is published."""
    switch, added = bench.switch, range(10, 150)
    switch.stop("gsmp")
    bench.set_line(4, "down")
    monkeypatch.chdir(switch.run_dir)  # a socket's address is short
    (switch.run_dir / "notices").rename("published")
    with socket.create_server("notices", family=socket.AF_UNIX) as listener:
        with relay(listener, "published"):
            switch.start("gsmp")
            gsmp = bench.connect()
            bench.set_line(1, "down")
            assert gsmp.event()[:2] == (PORT_DOWN, 1)
        for port in added:
            switch.add_port(port)
        bench.reload()
        for port in added:
            del switch.sections[f"port {port}"]
        bench.reload()
        bench.set_line(2, "down")
        assert event_state(gsmp, 2) == (1, "") and not gsmp.events

        with relay(listener, "published"):
            missed = [gsmp.event()[:2] for _ in range(2 * len(added) + 1)]
            assert missed == [*((kind, port) for kind in (NEW_PORT, DEAD_PORT) for port in added),
                              (PORT_DOWN, 2)]
            assert event_state(gsmp, 2) == (1, "D")
            bench.set_line(3, "down")
            assert gsmp.event()[:2] == (PORT_DOWN, 3)
    assert gsmp.adjacency.resets == 0


def test_a_reload_with_a_mistake_changes_nothing(bench):
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    before = gsmp.all_ports().body
    cables, (_, taken) = bench.cables(), bench.switch.udp_ports(3)
    del bench.switch.sections["port 2"], bench.switch.sections["port 3"]
    for mistake, words in ({"rate": "fast"}, "rate"), ({"local": f"127.0.0.1:{taken}"}, "in use"):
        bench.switch.add_port(7, **mistake)
        assert words in bench.reload(status=1).stderr
        assert gsmp.all_ports().body == before
        bench.send(A)
        assert cables[2].receive() == cell(0, 200)
    assert not gsmp.events


def test_a_keepalive_follows_the_far_end(new_bench):
    bench = new_bench(sections={"port 1": {"keepalive": "100ms"}})
    cable = bench.switch.cable(1)
    gsmp = bench.connect()
    wait_for(lambda: gsmp.port_config(1).line == wire.LINE_DOWN, "silence to be noticed")
    bench.send(C)  # Events keep their order, so this one follows any Port Down.
    gsmp.wait(lambda: INVALID_LABEL in (each.type for each in gsmp.events), "the stray cell")
    cable.pending()
    assert parse(cable.receive())[:2] == (0, 0)
    gsmp.events.clear()
    gsmp.reset_event_flags(1)

    cable.send(cell(0, 0))
    up, down = gsmp.event(), gsmp.event()
    assert (up.type, down.type, down.sequence) == (PORT_UP, PORT_DOWN, up.sequence + 1)
    assert up.session == down.session == gsmp.session(1)
    assert gsmp.port_config(2).line == wire.LINE_UP
