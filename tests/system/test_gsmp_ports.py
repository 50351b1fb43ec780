"""Port management and configuration: RFC 2297 sections 5 and 7, RFC 1987 sections 4 and 6."""

import time

import pytest

from support import gsmp_wire as wire
from support.cells import cell
from support.gsmp_bench import both_versions, every_dialect
from support.gsmp_wire import CPLANE, V1, V2
from support.machine import wait_for
from support.switch import NAME

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)
OC3 = 353207


@every_dialect
def test_switch_configuration(bench, dialect):
    config = bench.connect(dialect).switch_config()
    assert config.name == NAME
    assert (config.window == 0) == (dialect == V1)


@pytest.mark.parametrize("dialect, record", [
    (V1, "0002 000f 0040 03ff 000003e8 01 25 01 04"),
    (V2, "f002 800f 0040 03ff 000003e8 000003e8 01 25 01 04 0000 0003")])
def test_port_configuration_byte_for_byte(new_bench, dialect, record):
    bench = new_bench(sections={"port 3": {"rate": 1000, "priorities": 4,
                                           "labels": "2-15/64-1023"}})
    gsmp = bench.connect(dialect)
    [(session,)] = bench.switch.sql("SELECT session_number FROM ports WHERE port = 3")
    expected = bytes.fromhex(f"00000003 {session:08x} {record}")
    assert gsmp.port_config(3).body == expected
    every = gsmp.all_ports()
    assert (every.count, every.record_length) == (4, len(expected))
    assert every.body[4 + 2 * len(expected):][:len(expected)] == expected


def test_all_ports_across_several_messages(new_switch, new_controller):
    switch = new_switch(ports=128)
    for number in 65535, 65536, 65537, 1000000:
        switch.add_port(number)
    switch.write()
    switch.start("fabric", "gsmp")
    numbers = [*range(1, 129), 65535, 65536, 65537, 1000000]

    parts = new_controller(switch).all_ports().parts
    assert [(part.result, part.count, len(part.ports)) for part in parts] == [
        (wire.MORE, 132, 46), (wire.MORE, 132, 46), (wire.SUCCESS, 132, 40)]
    ports = [each for part in parts for each in part.ports]
    assert [each.port for each in ports] == numbers
    assert len({(each.slot, each.position) for each in ports}) == len(numbers)
    assert len({each.session for each in ports}) == len(numbers)

    old = new_controller(switch, V1)
    transaction = old.start.all_ports()
    parts = [old.reply(transaction) for _ in range(3)]
    assert [(part.count, len(part.ports)) for part in parts] == [(62, 62), (62, 62), (8, 8)]
    assert [each.port for part in parts for each in part.ports] == numbers


@every_dialect
def test_take_down_then_bring_up(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(B, A)
    session = gsmp.session(1)
    assert gsmp.take_down(1).session == session
    assert gsmp.port_config(1).status == wire.UNAVAILABLE
    assert gsmp.code.take_down(1) == (0 if dialect == V1 else 6)
    gsmp.add_branch(A, C)
    bench.assert_carries(A)
    bench.assert_carries(B)
    assert bench.branches() == {(A, B), (A, C), (B, A)}

    fresh = gsmp.bring_up(1).session
    assert session != fresh == gsmp.session(1)
    assert gsmp.port_config(1).status == wire.AVAILABLE
    assert bench.branches() == {(B, A)}
    bench.assert_carries(B, A)
    assert gsmp.code.add_branch(A, B, session=session) == 4
    assert not gsmp.events


def test_take_down_discards_the_cells_that_wait(new_bench):
    bench = new_bench(sections={"port 2": {"rate": 2}})
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    bench.send(A, 100)
    wait_for(lambda: gsmp.connection_statistics(A).in_cells == 100, "the cells to arrive")
    gsmp.take_down(2)
    gsmp.bring_up(2)
    counts = gsmp.port_statistics(2)
    assert counts.out_cell_discards > 0 and counts.out_cells + counts.out_cell_discards == 100


@every_dialect
def test_bring_up_clears_a_port_that_is_already_available(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    session = gsmp.session(1)
    assert gsmp.bring_up(1).session != session
    assert not bench.branches()


@every_dialect
def test_loopbacks_loop_cells(bench, dialect):
    gsmp = bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(B, C)
    session = gsmp.session(2)
    for function, through, outside in [(wire.INTERNAL_LOOPBACK, [C], []),
                                       (wire.EXTERNAL_LOOPBACK, [], [B]),
                                       (wire.BOTHWAY_LOOPBACK, [C], [B])]:
        assert gsmp.loop_back(2, function).session == session
        assert gsmp.port_config(2).status == function
        bench.assert_carries(A, *through)
        bench.assert_carries(B, *outside)
    unchecked = cell(9, 9)[:4] + bytes(49)
    bench.switch.cable(2).send(unchecked)
    assert bench.switch.cable(2).receive() == unchecked
    assert gsmp.port_statistics(2).hec_errors == 0


def test_a_loopback_expires_as_a_bring_up(bench):
    gsmp = bench.connect()
    gsmp.add_branch(B, C)
    gsmp.add_branch(A, B)
    session = gsmp.session(2)
    began = time.monotonic()
    gsmp.pipeline([gsmp.build.loop_back(port, wire.INTERNAL_LOOPBACK, seconds) for port, seconds
                   in [(3, 1), (3, 255), (4, 1), (2, 255), (2, 1)]] + [gsmp.build.take_down(4)])
    wait_for(lambda: gsmp.port_config(2).status == wire.AVAILABLE, "the loopback to expire")
    assert time.monotonic() - began > 0.9
    assert gsmp.session(2) != session
    assert [gsmp.port_config(port).status for port in (3, 4)] == [3, wire.UNAVAILABLE]
    wait_for(lambda: bench.branches() == {(A, B)}, "the port's connections to go")
    bench.assert_carries(A, B)


def test_a_connection_that_loops_into_itself_leaves_the_switch_answering(bench):
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    gsmp.add_branch(B, B)
    gsmp.add_branch(B, (2, 0, 201))
    gsmp.add_branch((2, 0, 201), B)
    gsmp.loop_back(2, wire.INTERNAL_LOOPBACK)
    bench.send(A)
    wait_for(lambda: gsmp.connection_statistics(B).in_cells > 1000, "cells to go round")
    gsmp.delete_all(2)
    assert bench.branches() == {(A, B)}


@every_dialect
def test_reset_input_port(bench, dialect):
    owner, gsmp = bench.connect(), bench.connect(dialect)
    gsmp.add_branch(A, B)
    gsmp.add_branch(B, A)
    owner.set_rate(1, 5000)
    owner.label_range(1, "V", vpis=(0, 3))
    owner.label_range(1, vcis=(64, 127))
    session = gsmp.session(1)
    assert gsmp.reset_port(1).session == session
    config = gsmp.port_config(1)
    assert (config.status, config.transmit_rate) == (wire.UNAVAILABLE, OC3)
    assert owner.label_range(1, "QV").vpis == (0, 255)
    assert owner.label_range(1, "Q").vcis == (32, 65535)
    assert bench.branches() == {(B, A)}


@pytest.mark.parametrize("dialect", [V2, CPLANE])
def test_set_transmit_cell_rate(bench, dialect):
    gsmp = bench.connect(dialect)
    assert gsmp.set_rate(2, 200).rate == 200
    for rate in 0, OC3 + 1:
        request = gsmp.build.set_rate(2, rate)
        reply = gsmp.call(request, check=False)
        assert (reply.code, reply.body) == (32, request.body)
    for function in wire.TAKE_DOWN, wire.BRING_UP:
        gsmp.manage_port(2, function, rate=9)
    config = gsmp.port_config(2)
    assert (config.receive_rate, config.transmit_rate) == (OC3, 200)

    gsmp.add_branch(A, B)
    cable, began = bench.switch.cable(2), time.monotonic()
    bench.send(A, 40)
    assert [cable.receive() for _ in range(40)] == [cell(0, 200)] * 40
    assert time.monotonic() - began > 0.1
    assert gsmp.set_rate(2, 0xFFFFFFFF).rate == gsmp.port_config(2).transmit_rate == OC3


@both_versions
def test_an_unknown_function_fails_with_2(bench, dialect):
    gsmp = bench.connect(dialect)
    for function in 0, 8 if dialect == V1 else 9, 0x101, 0xFFFF:
        assert gsmp.code.manage_port(1, function) == 2


def test_label_range_moves_the_vpis(gsmp):
    assert gsmp.label_range(1, "QV", vpis=(7, 9)).vpis == (0, 255)
    request = gsmp.build.label_range(1, "V", vpis=(200, 4095))
    assert gsmp.call(request).body[:16] == request.body[:16]
    assert gsmp.label_range(1, "QV").vpis == (200, 4095)
    assert gsmp.code.add_branch(A, B) == 18
    assert gsmp.code.label_range(1, "Q", vpis=(200, 199)) == 18
    gsmp.add_branch((1, 4095, 100), B)
    gsmp.delete_all(1)
    gsmp.label_range(1, "V", vpis=(9, 3))
    assert gsmp.label_range(1, "QV").vpis == (9, 9)
    assert gsmp.port_config(1).vpis == gsmp.label_range(2, "QV").vpis == (0, 255)


def test_label_range_moves_the_vcis_of_some_vpis(bench):
    gsmp = bench.connect()
    gsmp.take_down(1)
    gsmp.label_range(1, vpis=(0, 2), vcis=(0, 63))
    gsmp.label_range(1, vpis=(2, 0), vcis=(500, 7))
    gsmp.bring_up(1)
    assert [gsmp.label_range(1, "Q", vpis=(0, vpi)).vcis for vpi in range(4)] == [
        (0, 63), (0, 63), (500, 500), (32, 65535)]
    sources = (1, 0, 0), (1, 0, 5), (1, 1, 64), (1, 2, 500), (1, 2, 501), (1, 3, 5)
    assert [gsmp.code.add_branch(source, B) for source in sources] == [19, 0, 19, 0, 19, 19]
    bench.assert_carries((1, 0, 5), B)
    assert gsmp.port_config(1).vcis == (32, 65535)


def test_a_label_range_failure_says_what_remains(new_bench):
    bench = new_bench(listeners={"watch": {"read-only": "yes"}})
    gsmp, watcher = bench.connect(), bench.connect(to="watch")
    gsmp.label_range(1, "V", vpis=(0, 9))
    asked, stale = {"vpis": (20, 30), "vcis": (40, 50)}, gsmp.session(1) ^ 1
    failures = [gsmp.attempt.label_range(1, "Q", **asked),
                gsmp.attempt.label_range(1, "Q", session=stale, **asked),
                gsmp.attempt.label_range(1, session=stale, **asked),
                watcher.attempt.label_range(1, **asked),
                gsmp.attempt.label_range(99, **asked),
                watcher.attempt.label_range(99, **asked)]
    left = 4096 - 10, 32
    assert [(each.code, each.remaining) for each in failures] == [
        (18, left), (4, left), (4, left), (3, left), (5, (0, 0)), (3, (0, 0))]
    assert {(each.vpis, each.vcis) for each in failures} == {((20, 30), (40, 50))}


def test_label_range_suggests_a_range_that_strands_nothing(new_bench):
    gsmp = new_bench(sections={"port 4": {"header": "uni"}}).connect()
    gsmp.add_branch((1, 3, 100), B)
    gsmp.add_branch((1, 20), (2, 20))
    refused = gsmp.attempt.label_range(1, "V", vpis=(5, 10))
    assert refused.code == 29 and refused.vpis[0] <= 3 and refused.vpis[1] >= 20
    assert gsmp.label_range(1, "QV").vpis == (0, 255)
    gsmp.label_range(1, "V", refused.vpis)

    refused = gsmp.attempt.label_range(1, vpis=(3, 4), vcis=(200, 300))
    assert refused.code == 30 and refused.vcis[0] <= 100 <= refused.vcis[1]
    assert gsmp.label_range(1, "Q", vpis=(0, 4)).vcis == (32, 65535)
    gsmp.label_range(1, "", refused.vpis, refused.vcis)

    too_wide = gsmp.attempt.label_range(4, "V", vpis=(0, 256))
    assert (too_wide.code, too_wide.vpis) == (29, (0, 255))
