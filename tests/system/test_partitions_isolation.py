"""One partition sends arbitrary requests. Nothing that another can see changes."""

import random
from collections import Counter

import pytest

from support import gsmp_wire as wire
from support.cells import parse
from support.gsmp_bench import cell_on, patched
from support.gsmp_wire import CPLANE, V1, V2

PORTS = 1, 2, 3
ROUNDS, REQUESTS = 12, 120
SECTIONS = {
    "partition 1": {"vc": [f"{port} in 0/100-101 out 0/100-101 p2mp mp2p" for port in PORTS],
                    "vp": [f"{port} in 10 out 10 p2mp mp2p" for port in PORTS]},
    "partition 2": {"vc": [f"{port} in 0/102-103 out 0/102-103 p2mp mp2p" for port in PORTS],
                    "vp": [f"{port} in 11 out 11 p2mp mp2p" for port in PORTS]}}
QUIET_TREES = {(1, 0, 102): [(2, 0, 102), (3, 0, 103)], (2, 0, 103): [(3, 0, 103)],
               (3, 11): [(1, 11)]}


def arbitrary_request(chance, gsmp, sessions, physical):
    """Any request, on anybody's labels, often with somebody's session number, sometimes garbled."""
    pick, build = chance.choice, gsmp.build
    width, port = pick([3, 3, 2]), pick(PORTS)

    def label(on=None):
        vpi = pick([0, 0, 0, 0, 10, 11] if width == 3 else [0, 10, 10, 11, 12])
        return (on or pick(PORTS), vpi, pick([100, 100, 101, 101, 102, 103, 104]))[:width]

    source, old, new = label(port), label(), label()
    session = {"session": pick(sessions)} if chance.random() < 0.1 else {}
    room, flags = pick([0, 7, 256]), pick(["", "", "B"])
    requests = [
        *[build.add_branch(source, new, room, flags, **session)] * 8,
        build.move_branch(source, old, new, **session), build.delete_tree(source, **session),
        build.delete_branch(source, old, **session), build.delete_all(port, **session),
        build.reset_event_flags(port, **session), build.activity(source, old),
        build.connection_statistics(source), build.report(*source[:pick([1, 2, 3])]),
        build.label_range(port, pick(["", "V"]), (0, pick([0, 255])), (32, 999), **session),
        build.scheduler(port, 256, pick([0, 7]), size=pick([0, 1]), **session),
        build.qos_class(port, 7, wire.POLICING, 1 << 30, excess="D", **session),
        build.qos_release(port, pick([256, wire.NO_SCHEDULER]), 7, **session),
        build.qos_branch(source, new, room, pick([7, wire.NO_CLASS]), flags="A", **session)]
    if gsmp.dialect == CPLANE:
        requests.append(build.delete_all(port, pick([1, 2]), **session))
    if physical:
        requests += [build.manage_port(port, pick(range(1, 9)), "UDINZ", 9, 1, **session)]
    request = pick(requests)
    if chance.random() < 0.1 and request.type != wire.PORT_MANAGEMENT:
        request = patched(request, chance.randrange(len(request.body)), chance.randbytes(1))
    return request


def everything(bench, gsmp):
    """All that a controller, or an auditor of its partition, can learn."""
    build = gsmp.build
    questions = [build.all_ports(), build.activity(*QUIET_TREES), build.class_statistics(1, 7),
                 *map(build.connection_statistics, QUIET_TREES)]
    for port in PORTS:
        questions += [build.report(port), build.port_statistics(port),
                      build.label_range(port, "Q"), build.reset_event_flags(port, "")]
    rows = [bench.switch.sql(f"SELECT * FROM {view} WHERE partition_id = 2 {which}")
            for view, which in [("branches", ""), ("audit", "AND in_port IS NOT NULL")]]
    return [each.body for each in gsmp.pipeline(questions)], list(gsmp.events), rows


def assert_traffic_passes(bench, noise):
    """The quiet partition's cells arrive, among whatever the other's cause, and no forged ones."""
    cables = bench.cables()
    for label in noise:
        cables[label[0]].send(cell_on(label, b"noise"))
    for source, outputs in QUIET_TREES.items():
        cables[source[0]].send(cell_on(source, b"quiet"))
        for to in outputs:
            while (cell := parse(cables[to[0]].receive())).payload.startswith(b"noise"):
                assert cell.vpi != 11 and cell[:2] not in [(0, 102), (0, 103)]
            assert cell == parse(cell_on(to, b"quiet"))


@pytest.mark.parametrize("dialect, partition", [(V1, 1), (V2, 1), (CPLANE, 1), (V2, 0)])
def test_one_partition_cannot_touch_another(new_bench, dialect, partition):
    """Partition 0 owns the physical ports, so it is asked to leave those alone."""
    bench = new_bench({"noisy": {"partition": partition}}, ports=3, sections=SECTIONS)
    quiet = bench.connect(CPLANE, partition=2)
    quiet.scheduler(3, 256)
    quiet.qos_class(1, 7)
    for source, outputs in QUIET_TREES.items():
        for to in outputs:
            quiet.qos_branch(source, to, scheduler=256 if to[0] == 3 else 0, qos_class=7)
    bench.send((1, 0, 103))
    quiet.wait(lambda: quiet.events, "an event that sets a flag")

    noisy = (bench.connect(CPLANE, partition=partition) if dialect == CPLANE
             else bench.connect(dialect, "noisy"))
    chance, codes = random.Random(f"{dialect} {partition}"), Counter()
    sessions = [quiet.session(port) for port in PORTS]
    noise = [(port, 0, vci) for port in PORTS for vci in (100, 101, 104)] + [(1, 10), (2, 12)]
    for _ in range(ROUNDS):
        before = everything(bench, quiet)
        requests = [arbitrary_request(chance, noisy, sessions, partition != 0)
                    for _ in range(REQUESTS)]
        codes.update(noisy.messages(each)[-1].code for each in noisy.send(*requests))
        for label in noise:
            bench.send(label, payload=b"noise")
        for port in PORTS:
            if noisy.port_config(port).status != wire.AVAILABLE and chance.random() < 0.5:
                noisy.bring_up(port)
        assert everything(bench, quiet) == before
        assert_traffic_passes(bench, noise)
    assert codes[0] > ROUNDS * REQUESTS // 20 and len(codes) > 5
    assert quiet.adjacency.resets == 0
