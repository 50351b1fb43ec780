"""How fast cells cross a switch with few connections, how soon, and how evenly."""

import time
from statistics import median

from report import alternate, compare, duration, per_second, percentile, row
from rig import ROUNDS, cellload, delays, relay, rig
from setups import Loader, channels, load

OC3, OC12 = 353207, 1412830


def rate(ways, *options):
    """A measure of cells/s, in which no cell may be lost."""
    def measure():
        result = cellload(ways, *options)
        assert not result["lost"], result
        return result["rate"]
    return measure


def set_rate(switch, port, cells):
    with Loader(switch) as loader:
        loader.controller.set_rate(port, cells)


def throughput(switch, bare):
    ours, theirs = alternate(ROUNDS, rate([switch.way()]), rate([bare]))
    compare("Cells, one a datagram, 1,000 channels", ours, "bare relay", theirs, least=0.7)
    load(switch, channels(1000), port=3, qos=True)
    ours, theirs, policed = alternate(
        ROUNDS, *(rate([way], "--gso") for way in (switch.way(), bare, switch.way(3))))
    compare("Cells, sent with GSO, 1,000 channels", ours, "bare relay", theirs, least=0.7)
    compare("The same, every channel policed and weighted", policed, "without QoS", ours, least=0.6)


def delay(switch, bare):
    ours, theirs = [], []
    for _ in range(ROUNDS):
        for way, samples in (switch.way(), ours), (bare, theirs):
            with delays(way) as taken:
                time.sleep(0.4)
            samples += taken
    for name, share in ("p50", 0.5), ("p99", 0.99):
        compare(f"Delay of a lone cell, {name}", percentile(ours, share), "bare relay",
                percentile(theirs, share), duration)


def pacing(switch):
    for name, line in ("OC-3", OC3), ("OC-12", OC12):
        set_rate(switch, 2, line)
        held = median(rate([switch.way()], "--gso", "--window", 8000)() for _ in range(3))
        row(f"A full port paced at {name}", f"{held:,.0f}/s", f"the line, {line:,}/s",
            f"{held / line:.4f}")


def idle(switch):
    before = switch.cpu_seconds()
    time.sleep(5)
    row("CPU when idle, all processes with snmpd",
        f"{(switch.cpu_seconds() - before) / 5:.2%} of a core")


def cells():
    with rig() as switch, relay() as bare:
        load(switch, channels(1000))
        throughput(switch, bare)
        delay(switch, bare)
        pacing(switch)
        idle(switch)


def ports():
    with rig(4) as few, rig(256) as many:
        measures = []
        for switch, count in (many, 256), (few, 4):
            inputs = range(1, count, 2)
            with Loader(switch) as loader:
                loader.pipeline([each for port in inputs
                                 for each in loader.requests(channels(8), port)])
            measures.append(rate([switch.way(port) for port in inputs], "--gso", "--channels", 8))
        ours, theirs = alternate(ROUNDS, *measures)
        compare("Cells, sent with GSO, over all of 256 ports", ours, "4 ports", theirs, per_second)
