"""The dissectors, run by tshark on what passed between the tests' controller and the switch."""

import random

from support import gsmp_wire as wire
from support.cells import cell, frame_cells
from support.gsmp_bench import every_dialect, since_version_2
from support.gsmp_links import ETHERTYPE, LLC_SNAP, AtmLink, TcpLink, tcp_frame
from support.gsmp_requests import Requests, policer
from support.gsmp_veth import SWITCH_SIDE
from support.gsmp_wire import CPLANE, V1, V2
from support.gsmpctl import listener
from support.machine import BIN, wait_for
from support.wireshark import (ETHERNET, RAW_IP, RFC1483, Tap, dissect, tcp_packets, tshark,
                               udp_packets, write_capture)

A, B, C = (1, 3, 100), (2, 4, 200), (3, 5, 300)
A_TO_B = dict(in_port=1, in_vpi=3, in_vci=100, out_port=2, out_vpi=4, out_vci=200)
QOS = dict(regulator=wire.POLICING, increment=5000, limit=6000, excess="T",
           upc=policer(1000, 2000, 3000, 4000, "A"))
QOS_FIELDS = {"regulator": 2, "regulator_increment": 5000, "regulator_limit": 6000,
              "excess.tagging": 1, "excess.discard": 0, "increment_1": 1000, "limit_1": 2000,
              "increment_2": 3000, "limit_2": 4000, "policer.tagging": 1, "policer.all_cells": 0}
TROUBLE = {"too_short", "wrong_length", "bad_framing", "unknown", "extra"}
VERSION_1_TYPES = {10, *range(16, 21), 22, 32, 48, 49, 50, 64, 65, 66, *wire.EVENTS}
VERSION_2_TYPES = VERSION_1_TYPES - {19} | {26, 27, 33, 51, 52, *range(96, 102)}


def tour_connections(switch, gsmp):
    """Each tour yields replies, with what the dissector must find in them."""
    service = {V1: "priority", V2: "class_of_service", CPLANE: "service_selector"}[gsmp.dialect]
    yield gsmp.add_branch(A, B, 3), {**A_TO_B, service: 3, "session_number": gsmp.session(1)}
    far_end = switch.cable(2)
    switch.cable(1).send(*frame_cells(3, 100, bytes(50)))
    far_end.receive_frame()
    count = "in_count" if gsmp.dialect == CPLANE else "traffic_count"
    yield gsmp.activity(A, C), {"in_vci": [100, 300], "valid_record": [1, 0], count: [2, 0]}
    yield gsmp.connection_statistics(A), dict(vpi=3, vci=100, in_cells=2, in_frames=1, out_cells=2)
    yield gsmp.port_statistics(2), dict(port=2, in_cells=0, out_cells=2, out_frames=1)
    yield gsmp.move_branch(A, B, C, 2), {"old_out_vci": 200, "out_vci": 300, service: 2}
    if gsmp.dialect == V1:
        yield gsmp.attempt.verify_tree(A, 5), dict(result=4, code=16, branches=1)
    yield gsmp.delete_branch(A, C), dict(result=3)
    yield gsmp.attempt.delete_branch(A, B), {**A_TO_B, "code" if gsmp.dialect == V1 else "error": 8}
    yield gsmp.attempt.delete_tree(A), dict(in_vci=100, code=8)
    yield gsmp.delete_all(2), dict(in_port=2)


def tour_ports(switch, gsmp):
    yield gsmp.switch_config(), dict(switch_name="02:00:00:00:00:01")
    labels = dict(in_max_vci=65535) if gsmp.dialect == CPLANE else dict(min_vci=32, max_vpi=255)
    yield gsmp.port_config(2), dict(port=2, port_type=37, line_status=1, priorities=8, **labels)
    yield gsmp.all_ports(), dict(port=[1, 2, 3, 4], priorities=[8] * 4)
    yield gsmp.loop_back(3, wire.EXTERNAL_LOOPBACK, 99), {"port": 3, "function": 4, "duration": 99}


def tour_version_2(switch, gsmp):
    yield gsmp.add_branch((1, 7), (2, 8), flags="B"), dict(in_vpi=7, out_vpi=8, bidirectional=1)
    yield gsmp.move_branch((1, 7), (2, 8), (2, 9)), dict(old_out_vpi=8, out_vpi=9)
    yield gsmp.set_rate(3, 5000), dict(transmit_cell_rate=5000)
    yield gsmp.label_range(1, "QV"), dict(query=1, vpis_only=1, max_vpi=255)
    yield gsmp.qos_config(2), {"scaling_factor": 10**9, "can.packet_discard": 1}
    yield gsmp.scheduler(2, 300, 2, 777, "D", 500, 400), dict(
        scheduler_id=300, priority=2, weight=777, packet_discard=1, vc_merging=0,
        waiting_room_size=500, discard_threshold=400)
    yield gsmp.qos_class(1, 70000, scheduler=300, out_port=2, **QOS), {
        **QOS_FIELDS, "qos_class_id": 70000, "scheduler_id": 300, "out_port": 2}
    yield gsmp.class_statistics(1, 70000), dict(qos_class_id=70000, in_cells=0)
    yield gsmp.qos_release(1, qos_class=70000), dict(scheduler_id=0xFFFF, qos_class_id=70000)
    yield gsmp.qos_branch(A, B, 300, flags="S", **QOS), {
        **A_TO_B, **QOS_FIELDS, "scheduler_id": 300, "selective_discard": 1, "all_branches": 0}
    yield gsmp.qos_branch((1, 9), (2, 10), 1), dict(in_vpi=9, scheduler_id=1)
    yield gsmp.report(1), dict(in_vpi=[3, 7, 9], path=[0, 1, 1], out_vpi=[4, 9, 10])


def cause_every_event(switch, gsmp):
    switch.cli("port", 2, "line", "down")
    switch.cli("port", 2, "line", "up")
    switch.cable(1).send(cell(6, 600))
    switch.add_port(5)
    for _ in range(2):
        switch.write()
        switch.cli("reload")
        switch.sections.pop("port 5", None)
    assert {gsmp.event().type for _ in wire.EVENTS} == set(wire.EVENTS)


def check_tour(switch, gsmp, capture):
    """capture() makes a file of everything that the controller has sent and received."""
    tours = [tour_connections, tour_ports] + ([] if gsmp.dialect == V1 else [tour_version_2])
    expected = [each for tour in tours for each in tour(switch, gsmp)]
    cause_every_event(switch, gsmp)
    gsmp.close()
    messages = dissect(capture())

    assert not [each for each in messages if TROUBLE & set(each)]
    assert {each["type"][0] for each in messages} == (
        VERSION_1_TYPES if gsmp.dialect == V1 else VERSION_2_TYPES)
    assert {each["dialect"][0] for each in messages if each["type"] != [10]} == {gsmp.dialect}
    assert any(each.get("sender_name") == [gsmp.name] and each["dialect"] == [gsmp.dialect]
               and each["sender_instance"] == [gsmp.instances[0]] for each in messages)
    assert [each["vpi"] + each["vci"] for each in messages if each["type"] == [82]] == [[6, 600]]
    replies = {each["transaction_id"][0]: each for each in messages if "transaction_id" in each}
    for reply, fields in expected:
        wanted = {key: each if isinstance(each, list) else [each] for key, each in fields.items()}
        assert {key: replies[reply.transaction].get(key) for key in wanted} == wanted
    return messages


def tapped_tcp(switch):
    link = TcpLink(switch.gsmp_port)
    link.socket = Tap(link.socket)
    return link


def streams(pieces, sizes):
    """The two directions' bytes, cut into segments afresh."""
    for direction in True, False:
        data = b"".join(piece for sent, piece in pieces if sent == direction)
        while data:
            size = next(sizes)
            yield direction, data[:size]
            data = data[size:]


@every_dialect
def test_every_message_over_tcp_however_it_is_cut(new_switch, new_controller, tmp_path, dialect):
    switch = new_switch(sections=listener(dialect))
    link = tapped_tcp(switch.start("fabric", "gsmp"))
    choose = random.Random(1).choice
    sizes = iter(lambda: choose([1, 2, 3, 7, 50, 400]), None)
    check_tour(switch, new_controller(link, dialect), lambda: write_capture(
        tmp_path / "tcp.pcap", RAW_IP, tcp_packets(streams(link.socket.pieces, sizes), 6068)))


@every_dialect
def test_every_message_over_ethernet(veth, new_switch, new_controller, tmp_path, dialect):
    switch = new_switch(sections=listener(dialect, ethernet=SWITCH_SIDE))
    switch.start("fabric").start("gsmp", under=veth.enter)
    link = veth.link("02:00:00:00:bb:01")
    tap = link.socket = Tap(link.socket)
    gsmp = new_controller(link, dialect)
    messages = check_tour(switch, gsmp, lambda: write_capture(
        tmp_path / "ethernet.pcap", ETHERNET, [frame for _, frame in tap.pieces]))
    assert {(*each["sender_instance"], *each["receiver_instance"]) for each in messages
            if each["type"] != [10]} == {gsmp.instances, gsmp.instances[::-1]}


@every_dialect
def test_every_message_in_cells(new_switch, new_controller, tmp_path, dialect):
    switch = new_switch(sections=listener(dialect, atm="4/0/15")).start("fabric", "gsmp")
    cable = switch.cable(4)
    tap = cable.socket = Tap(cable.socket)
    check_tour(switch, new_controller(AtmLink(cable), dialect), lambda: write_capture(
        tmp_path / "cells.pcap", RAW_IP, udp_packets(tap.pieces, 10004)))


def test_the_control_channel_in_a_capture_of_the_switch(new_switch, new_controller, tmp_path):
    switch = new_switch(sections=listener(V2, atm="4/2/77")).start("fabric", "gsmp")
    path = tmp_path / "port.pcap"
    gsmp = new_controller(AtmLink(switch.cable(4), 2, 77))
    capture = switch.spawn("capture", [BIN / "cellgate", "-c", switch.config, "capture", "4", path,
                                       "--count", "30"])
    wait_for(lambda: gsmp.all_ports() and capture.poll() is not None, "30 cells")
    messages = dissect(path, "-2")
    assert [1, 2, 3, 4] in [each.get("port") for each in messages]
    assert not [each for each in messages if TROUBLE & set(each)]


@since_version_2
def test_a_long_report_on_a_port_of_its_own(new_switch, new_controller, tmp_path, dialect):
    switch = new_switch(sections=listener(dialect))
    link = tapped_tcp(switch.start("fabric", "gsmp"))
    gsmp = new_controller(link, dialect)
    vcis = list(range(100, 500))
    gsmp.pipeline([gsmp.build.add_branch(A, (2, 0, vci)) for vci in vcis])
    gsmp.report(1)
    gsmp.close()
    packets = tcp_packets(streams(link.socket.pieces, iter(lambda: 1460, None)), 16068)
    messages = dissect(write_capture(tmp_path / "long.pcap", RAW_IP, packets))
    parts = [each for each in messages if each["type"] == [52] and each["result"] != [2]]
    assert [each["result"] for each in parts] == [[5], [5], [3]]
    assert [vci for each in parts for vci in each["out_vci"]] == vcis
    assert all(each["dialect"] == [dialect] and not TROUBLE & set(each) for each in parts)


def requests(dialect):
    return Requests(dialect, lambda port: 77, lambda each: wire.encode(dialect, *each, 1))


def test_the_summary_names_each_message_of_a_segment(tmp_path):
    failure = bytearray(requests(V2).add_branch((1, 5), (2, 6)))
    failure[2:4] = 4, 18
    segment = b"".join(map(tcp_frame, [requests(V2).add_branch(A, B), requests(V1).bring_up(3),
                                       failure]))
    capture = write_capture(tmp_path / "a.pcap", RAW_IP, tcp_packets([(True, segment)], 6068))
    assert tshark(capture, "-Tfields", "-e_ws.col.Info") == (
        "Add Branch 1/3/100 -> 2/4/200, Bring Up port 3, "
        "Add Path Branch 1/5 -> 2/6: Invalid input VPI\n")


def test_ports_are_shared_with_other_dissectors(tmp_path):
    ancp = bytes([0x32, 10, 250, 0x81]) + bytes(32)
    packets = [*tcp_packets([(True, tcp_frame(ancp))], 6068),
               *tcp_packets([(True, tcp_frame(requests(V2).port_config(3)))], 7000)]
    capture = write_capture(tmp_path / "a.pcap", RAW_IP, packets)
    assert tshark(capture, "-dtcp.port==7000,gsmp", "-Tfields", "-e_ws.col.Protocol") == (
        "ANCP\nGSMP\n")


def test_a_preference_overrides_the_guess_of_dialect(tmp_path):
    capture = write_capture(tmp_path / "a.pcap", RFC1483,
                            [LLC_SNAP + requests(CPLANE).port_config(3)])
    assert dissect(capture)[0]["port"] == [3]
    assert dissect(capture, "-ogsmp.dialect:2.0")[0]["port"] == [0x80010010]


def test_damage_is_named_and_never_breaks_the_script(tmp_path):
    whole = requests(V2).qos_branch(A, B)
    wrong_length = requests(CPLANE).port_config(1) + b"\0"
    frames = [whole[:size] for size in range(1, len(whole))] + [b"\2\x70" + whole[2:], wrong_length]
    messages = dissect(write_capture(tmp_path / "a.pcap", RFC1483, [LLC_SNAP + f for f in frames]))
    assert [TROUBLE & set(each) for each in messages] == (
        [{"too_short"}] * (len(whole) - 1) + [{"unknown", "extra"}, {"wrong_length", "extra"}])

    chance = random.Random(2)
    noise = [bytes([version, kind, result, 0]) + bytes(
        chance.choice([0, 1, 0x80, 0xFF]) for _ in range(chance.randrange(60)))
        for version in (1, 2) for kind in VERSION_2_TYPES for result in (2, 3, 3)] + [b"", b"\2"]
    over_ethernet = write_capture(tmp_path / "b.pcap", ETHERNET,
                                  [bytes(12) + ETHERTYPE + each for each in noise[:-2]])
    assert len(dissect(over_ethernet, "-ogsmp.dialect:cplane")) == len(noise) - 2
    pieces = [(True, tcp_frame(each)) for each in noise] + [(True, b"GET /")]
    messages = dissect(write_capture(tmp_path / "c.pcap", RAW_IP, tcp_packets(pieces, 6068)))
    assert len(messages) == len(pieces) and "bad_framing" in messages[-1]
