"""Partitions: controllers that share ports, each with labels of its own."""

import pytest

from support import gsmp_wire as wire
from support.cells import parse
from support.gsmp_bench import every_dialect, since_version_2
from support.gsmp_wire import CPLANE, V1, V2
from support.machine import run, wait_for

RED, RED_OUT = (1, 0, 100), (2, 0, 150)
BLUE, BLUE_OUT = (1, 0, 200), (2, 0, 250)
OWN, OWN_OUT = (1, 0, 300), (2, 0, 350)


def partitions(**red):
    return {
        "partition 1": {"vc": ["1 in 0/100-149 out 0/100-149 p2mp mp2p",
                               "2 in 0/100-149 out 0/150-199 p2mp mp2p"],
                        "vp": ["1 in 10-19 out 10-19", "2 in 10-19 out 10-19"], **red},
        "partition 2": {"vc": ["1 in 0/200-299 out 0/200-299", "2 in 0/200-299 out 0/200-299",
                               "3 in 0/200-299 out 0/200-299"]}}


@pytest.fixture
def new_shared(new_bench):
    def make(**red):
        listeners = {"red": {"partition": 1}, "blue": {"partition": 2}}
        return new_bench(listeners, sections=partitions(**red))
    return make


@pytest.fixture
def shared(new_shared):
    return new_shared()


def connect_tenant(bench, dialect=V2, partition=1):
    if dialect == CPLANE:
        return bench.connect(CPLANE, partition=partition)
    return bench.connect(dialect, {1: "red", 2: "blue"}[partition])


def connect_all(bench, dialect=V2):
    """Red, blue and the owner, each with a connection from port 1 to port 2."""
    controllers = connect_tenant(bench, dialect), bench.connect(V2, "blue"), bench.connect()
    for gsmp, pair in zip(controllers, [(RED, RED_OUT), (BLUE, BLUE_OUT), (OWN, OWN_OUT)]):
        gsmp.add_branch(*pair)
    return controllers


@every_dialect
def test_labels_outside_the_partition_are_refused(shared, dialect):
    red = connect_tenant(shared, dialect)
    red.add_branch(RED, RED_OUT)
    for source, to, code in [((1, 1, 100), RED_OUT, 18), ((1, 0, 99), RED_OUT, 19),
                             ((1, 0, 150), RED_OUT, 19), (BLUE, RED_OUT, 19),
                             (RED, (2, 1, 150), 20), (RED, (2, 0, 149), 21), (RED, BLUE_OUT, 21)]:
        assert red.code.add_branch(source, to) == (7 if dialect == V1 else code)
        assert code < 20 or red.code.move_branch(RED, RED_OUT, to) == (7 if dialect == V1 else code)
    assert red.code.add_branch(RED, (3, 0, 150)) == red.code.port_config(3) == 5
    assert list(red.ports()) == [1, 2]
    assert shared.branches() == {(RED, RED_OUT)}
    shared.assert_carries(RED, RED_OUT)


@since_version_2
def test_paths_and_reverse_directions_are_policed_too(shared, dialect):
    red = connect_tenant(shared, dialect)
    assert red.code.add_branch((1, 0), (2, 10)) == red.code.add_branch((1, 20), (2, 10)) == 18
    assert red.code.add_branch((1, 10), (2, 0)) == red.code.add_branch((1, 10), (2, 9)) == 20
    assert red.code.add_branch((1, 10, 100), RED_OUT) == 18
    assert red.code.add_branch(RED, RED_OUT, flags="B") == 21
    assert red.code.qos_branch(RED, BLUE_OUT) == 21
    red.add_branch((1, 10), (2, 19), flags="B")
    assert shared.branches() == {((1, 10), (2, 19)), ((2, 19), (1, 10))}


def test_partition_0_has_only_what_is_left(shared):
    owner = shared.connect()
    for source, to, code in [(RED, OWN_OUT, 19), ((1, 10, 100), OWN_OUT, 18),
                             (OWN, RED_OUT, 21), (OWN, (2, 10, 100), 20),
                             ((1, 0), (4, 0), 18), ((1, 10), (4, 0), 18),
                             ((4, 0), (2, 0), 20), ((4, 0), (2, 19), 20)]:
        assert owner.code.add_branch(source, to) == code, (source, to)
    owner.add_branch((1, 0, 150), (2, 0, 149))
    owner.add_branch((1, 9), (2, 20))


def test_a_confined_controller_of_rfc_2297_is_told_labels_that_it_may_use(shared):
    red = connect_tenant(shared)
    config = red.port_config(1)
    assert (config.vpis, config.vcis) == ((0, 0), (100, 149))
    assert "R" not in config.flags
    assert red.label_range(1, "Q").vcis == (100, 149)
    assert red.code.label_range(1, "V", vpis=(0, 255)) == 29
    assert red.code.label_range(1, vcis=(32, 999)) == 30


@every_dialect
def test_multipoint_needs_the_ranges_leave(shared, dialect):
    red = connect_tenant(shared, dialect)
    blue = connect_tenant(shared, dialect, 2)
    for gsmp, source, to, code in (red, RED, RED_OUT, 0), (blue, BLUE, BLUE_OUT, 14):
        other_source, other_output = (1, 0, source[2] + 1), (2, 0, to[2] + 1)
        gsmp.add_branch(source, to)
        gsmp.add_branch(source, to, service=1)
        assert gsmp.code.add_branch(source, other_output) == code
        assert gsmp.code.add_branch(other_source, to) == code
    blue.add_branch((1, 0, 205), (2, 0, 205))
    assert blue.code.move_branch(BLUE, BLUE_OUT, (2, 0, 205)) == 14
    blue.move_branch(BLUE, BLUE_OUT, (3, 0, 205))


def test_each_partition_sees_only_its_own(shared):
    red, blue, owner = connect_all(shared)
    for _ in range(2):
        shared.assert_carries(RED, RED_OUT)
    shared.assert_carries(BLUE, BLUE_OUT)
    assert [gsmp.connections(1) for gsmp in (red, blue, owner)] == [
        {RED: {RED_OUT}}, {BLUE: {BLUE_OUT}}, {OWN: {OWN_OUT}}]
    for gsmp, cells in (red, 2), (blue, 1):
        assert gsmp.port_statistics(1).in_cells == gsmp.port_statistics(2).out_cells == cells
    for stranger in blue, owner:
        assert stranger.activity(RED).records[0].flags == ""
        assert stranger.code.connection_statistics(RED) == stranger.code.delete_tree(RED) == 8
        assert stranger.attempt.delete_branch(RED, RED_OUT).errors == [8]
        assert stranger.code.report(*RED) == 16
    assert stranger.code.delete_all(1, session=red.session(1)) == 4
    assert shared.switch.sql("SELECT in_vci, partition_id FROM branches ORDER BY 1") == [
        (100, 1), (200, 2), (300, 0)]


def test_schedulers_and_classes_belong_to_a_partition(shared):
    red, blue, _ = connect_all(shared)
    red.scheduler(2, 256)
    red.qos_class(1, 7)
    red.qos_branch(RED, RED_OUT, scheduler=256, qos_class=7)
    assert blue.code.add_branch(BLUE, BLUE_OUT, service=256) == 22
    assert blue.code.class_statistics(1, 7) != 0
    blue.scheduler(2, 256)
    blue.qos_class(1, 7)
    blue.qos_release(2, 256)
    blue.qos_release(1, qos_class=7)
    assert (red.code.qos_release(2, 256), red.code.qos_release(1, qos_class=7)) == (131, 132)


def test_a_stray_cell_is_its_partitions_event_and_a_line_is_everyones(shared):
    controllers = connect_all(shared)
    for vci in 101, 201, 301:
        shared.send((1, 0, vci))
    for gsmp, vci in zip(controllers, (101, 201, 301)):
        assert gsmp.event() == (wire.INVALID_LABEL, 1, gsmp.session(1), 1, 0, vci)
    for port in 3, 1:
        shared.set_line(port, "down")
    for gsmp, ports in zip(controllers, ([1], [3, 1], [3, 1])):
        for port in ports:
            assert gsmp.event()[:3] == (wire.PORT_DOWN, port, gsmp.session(port))
    controllers[0].reset_event_flags(1)
    assert [gsmp.reset_event_flags(1, "").event_flags for gsmp in controllers] == ["", "DI", "DI"]


@every_dialect
def test_a_tenant_manages_only_its_share_of_a_port(shared, dialect):
    red, blue, owner = connect_all(shared, dialect)
    before = [gsmp.all_ports().body for gsmp in (blue, owner)]
    for port in 2, 1:
        red.take_down(port)
        assert red.port_config(port).status == wire.UNAVAILABLE
        shared.assert_carries(RED)
        shared.assert_carries(BLUE, BLUE_OUT)
        red.bring_up(port)
    red.reset_port(1)
    for function in wire.INTERNAL_LOOPBACK, wire.EXTERNAL_LOOPBACK, wire.BOTHWAY_LOOPBACK:
        assert red.code.loop_back(2, function) == 2
    assert dialect == V1 or red.code.set_rate(2, 1000) == 31
    assert shared.branches() == {(BLUE, BLUE_OUT), (OWN, OWN_OUT)}
    assert [gsmp.all_ports().body for gsmp in (blue, owner)] == before


def test_the_owner_stops_a_port_but_deletes_no_tenants_connection(shared):
    red, _, owner = connect_all(shared)
    owner.take_down(1)
    assert red.port_config(1).status == wire.UNAVAILABLE
    shared.assert_carries(RED)
    for clear in owner.delete_all, owner.reset_port, owner.bring_up:
        clear(1)
    shared.connect(CPLANE, pflag=1).delete_all(2, direction=2)
    assert shared.branches() == {(RED, RED_OUT), (BLUE, BLUE_OUT)}
    shared.assert_carries(RED, RED_OUT)
    owner.set_rate(2, 5000)
    red.reset_port(2)
    assert red.port_config(2).transmit_rate == 5000


@every_dialect
def test_a_port_that_returns_to_service_has_a_new_session_number_for_all(shared, dialect):
    red, _, owner = connect_all(shared, dialect)
    session = red.session(1)
    owner.bring_up(1)
    owner.take_down(1)
    assert red.session(1) == session
    owner.bring_up(1)
    assert red.session(1) != session
    shared.assert_carries(RED, RED_OUT)


def test_a_partitions_limit_on_connections(new_shared):
    bench = new_shared(**{"max-connections": 2})
    red, blue, _ = connect_all(bench)
    assert red.code.add_branch((1, 10), (2, 10), flags="B") == 15
    red.add_branch((1, 10), (2, 10))
    assert red.code.add_branch((1, 0, 101), RED_OUT) == 15
    red.add_branch(RED, (2, 0, 151))
    blue.add_branch((1, 0, 201), (2, 0, 201))
    red.delete_tree(RED)
    red.add_branch((1, 0, 101), RED_OUT)


def test_a_partitions_limit_on_guaranteed_bandwidth(new_bench):
    sections = {**partitions(**{"max-rate": 15000}),
                "profile voice": {"id": 1, "class": "CBR.1", "pcr": 10000}}
    bench = new_bench({"red": {"partition": 1}, "blue": {"partition": 2}}, sections=sections)
    red, blue, _ = connect_all(bench)
    red.add_branch(RED, RED_OUT, service=1, flags="Q")
    assert red.code.add_branch((1, 0, 101), (2, 0, 151), service=1, flags="Q") == 23
    red.add_branch((2, 0, 101), (1, 0, 101), service=1, flags="Q")
    for vci in 201, 202:
        blue.add_branch((1, 0, vci), (2, 0, vci), service=1, flags="Q")


def test_a_flood_in_one_partition_does_not_starve_another(shared):
    _, blue, owner = connect_all(shared)
    blue.add_branch(BLUE, BLUE_OUT, service=7)
    owner.set_rate(2, 1)
    shared.send(RED, 200)
    shared.send(BLUE, 20)
    wait_for(lambda: blue.port_statistics(1).in_cells == 20, "the cells to arrive")
    owner.set_rate(2, 20000)
    order = [parse(shared.switch.cable(2).receive()).vci for _ in range(220)]
    assert order.count(BLUE_OUT[2]) == 20 and BLUE_OUT[2] not in order[-50:]


def test_a_partition_that_gains_or_loses_a_port_is_told(shared):
    red, _, owner = connect_all(shared)
    ranges = shared.switch.sections["partition 1"]["vc"]
    for change, event in (ranges.append, wire.NEW_PORT), (ranges.remove, wire.DEAD_PORT):
        change("4 in 0/100-149 out 0/100-149")
        shared.reload()
        assert red.event()[:2] == (event, 4)
    assert list(owner.ports()) == [1, 2, 3, 4] and not owner.events


def test_reload_adds_resizes_and_removes_a_partition(shared):
    red, blue, _ = connect_all(shared)
    sections, session = shared.switch.sections, red.session(1)
    sections["partition 1"]["vc"][0] = "1 in 0/90-100 out 0/100-149"
    sections["partition 3"] = {"vc": ["4 in 7/32-63 out 7/32-63"]}
    shared.reload()
    assert red.code.add_branch((1, 0, 101), (2, 0, 151)) == 19
    red.add_branch((1, 0, 90), (2, 0, 151), session=session)
    green = shared.connect(CPLANE, partition=3)
    green.add_branch((4, 7, 32), (4, 7, 33))
    shared.assert_carries((4, 7, 32), (4, 7, 33))

    green.delete_all(4)
    del sections["partition 3"]
    shared.reload()
    green.wait(lambda: green.closed or green.adjacency.resets, "the adjacency to end")
    shared.connect().add_branch((4, 7, 32), (4, 7, 33))
    shared.assert_carries(RED, RED_OUT)
    assert (red.adjacency.resets, blue.adjacency.resets) == (0, 0)


def test_a_reload_that_would_strand_a_connection_names_it(shared):
    red, _, owner = connect_all(shared)
    first, second = partitions()["partition 1"]["vc"]
    for changed, stranded in [(["1 in 0/101-149 out 0/100-149", second], "1/0/100"),
                              ([first, "2 in 0/100-149 out 0/151-199"], "1/0/100"),
                              ([first], "1/0/100"),
                              ([first, second, "1 in 0/300 out 0/300"], "1/0/300"),
                              ([first, second, "2 in 0/350 out 0/350"], "1/0/300")]:
        shared.switch.sections["partition 1"]["vc"] = changed
        assert stranded in shared.reload(status=1).stderr, changed
        red.add_branch(RED, RED_OUT)
        owner.add_branch(OWN, OWN_OUT)
    shared.assert_carries(RED, RED_OUT)


def test_a_start_that_would_strand_a_connection_names_it_and_loses_nothing(shared):
    gsmp, *_ = connect_all(shared)
    switch = shared.switch
    switch.stop("fabric")
    red = switch.sections.pop("partition 1"), switch.sections.pop("gsmp red")
    switch.write()
    assert "1/0/100" in run("cellgate-fabric", "-c", switch.config, status=1).stderr
    switch.sections["partition 1"], switch.sections["gsmp red"] = red
    switch.write()
    switch.start("fabric")
    assert gsmp.synchronise(resets=1).connections(1) == {RED: {RED_OUT}}


def test_overlapping_partitions_name_both_lines(new_switch):
    sections = partitions()
    sections["partition 2"]["vc"][0] = "1 in 0/149-299 out 0/200-299"
    switch = new_switch(sections=sections)
    lines = switch.config.read_text().splitlines()
    numbers = [at for at, line in enumerate(lines, 1) if line.startswith("vc = 1 in")]
    complaint = switch.cli("check", status=1).stderr.replace(str(switch.config), "")
    assert len(numbers) == 2 and all(str(number) in complaint for number in numbers)


def test_partitions_survive_a_restart(shared):
    red, blue, _ = connect_all(shared)
    blue.take_down(2)
    shared.switch.kill("fabric")
    shared.switch.start("fabric")
    for gsmp in shared.controllers:
        gsmp.synchronise(resets=1)
    assert red.connections(1) == {RED: {RED_OUT}}
    assert [gsmp.port_config(2).status for gsmp in (red, blue)] == [1, wire.UNAVAILABLE]
    shared.assert_carries(RED, RED_OUT)
    shared.assert_carries(BLUE)


def test_partitions_show_in_the_command_line_and_the_audit(new_shared):
    bench = new_shared(**{"max-connections": 10})
    red, *_ = connect_all(bench)
    red.add_branch((1, 10), (2, 10))
    assert red.code.add_branch(BLUE, RED_OUT) == 19
    shown = {each["partition_id"]: each for each in bench.switch.show("partitions")}
    assert [shown[number]["connections"] for number in (0, 1, 2)] == [1, 2, 1]
    assert "100-149" in bench.switch.cli("show", "partitions").stdout
    assert bench.switch.sql(
        "SELECT partition_id, result FROM audit WHERE actor = ? AND action = 'add-branch' "
        "ORDER BY id", f"gsmp:{red.name}") == [(1, "ok"), (1, "ok"), (1, "invalid input VCI")]
