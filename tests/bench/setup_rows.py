"""How fast connections are made, each durable and audited before it is acknowledged."""

import random
from statistics import median

import ovs
from report import alternate, compare, duration, percentile, row
from rig import floor, rig
from setups import Loader, channels, load, scattered
from support.machine import free_port

COUNT = 100_000


def fresh_rate(labels):
    with rig() as switch:
        rate = load(switch, labels)
        assert switch.sql("SELECT count(*) FROM audit WHERE action = 'add-branch'") == [(COUNT,)]
        return rate


def pipelined():
    in_order, at_random = channels(COUNT), scattered(COUNT, seed=1)
    ours, theirs = alternate(9, lambda: fresh_rate(in_order),
                             lambda: ovs.measure(range(1, COUNT + 1))[0])
    compare("Add Branch, 1,024 in flight", ours, "Open vSwitch", theirs, least=1.0)
    addresses = random.Random(1).sample(range(1 << 24), COUNT)
    ours, theirs = alternate(3, lambda: fresh_rate(at_random), lambda: ovs.measure(addresses)[0])
    compare("The same with scattered labels", ours, "Open vSwitch", theirs, least=0.2)


def single():
    taken, parts = [], [[], [], []]
    with rig() as switch, Loader(switch) as loader:
        floors = [("tcp", free_port()), ("zmq", f"@cellgate-bench-{switch.gsmp_port}"),
                  ("commit", switch.folder / "floor.db")]
        for first in range(0, 15000, 1000):
            taken += loader.singly(loader.requests(channels(1000, first)))
            for samples, arguments in zip(parts, floors):
                samples += floor(*arguments)
    medians = [median(samples) for samples in parts]
    compare("Add Branch, one at a time, p50", median(taken),
            "TCP {} + ZeroMQ {} + commit {}".format(*map(duration, medians)), sum(medians),
            duration, most=1.5)
    row("The same, p99", duration(percentile(taken, 0.99)))


def setups():
    pipelined()
    single()
