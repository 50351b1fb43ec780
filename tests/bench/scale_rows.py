"""A switch with a million connections, beside its yardsticks and one with ten thousand."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from statistics import median

import ovs
from cell_rows import OC3, rate, set_rate
from report import alternate, compare, duration, per_second, percentile, row, verdict
from rig import ROUNDS, cellload, delays, floor, relay, rig, timed, tool
from setups import PER_VPI, Loader, channels, load
from support.cells import cell
from support.machine import run, wait_for
from support.snmp import index

MILLION, FEW = 1_000_000, 10_000
NULL_SUBTREE = ".1.3.6.1.4.1.8072.9999.9999.7"
EVERY_CHANNEL = "--gso", "--channels", MILLION


def walk(switch, subtree):
    """A measure of values/s."""
    def measure():
        start = time.perf_counter()
        lines = switch.manager.tool("snmpbulkwalk", subtree, options=["-Cr50", "-Onq"]).stdout
        assert lines.count("\n") >= FEW, lines
        return lines.count("\n") / (time.perf_counter() - start)
    return measure


def one_vpi(column, vpi):
    return f"{column}.{index((1, vpi))}"


def walks(big, small):
    last = (MILLION - 1) // PER_VPI + 1
    with tool("null_subagent", big.run_dir / "agentx", env={**os.environ, "MIBS": ""}):
        counters, rows, null, few = alternate(
            3, walk(big, one_vpi("cellgateConnectionInCells", last)),
            walk(big, one_vpi("atmVclCrossConnectIdentifier", last)), walk(big, NULL_SUBTREE),
            walk(small, "cellgateConnectionInCells"))
    compare("snmpbulkwalk at 1,000,000 connections, counters", counters, "subagent with no data",
            null, least=0.8)
    compare("The same, stored rows", rows, "subagent with no data", null, least=0.8)
    compare("The same, counters, by size", counters, "10,000 connections", few)
    compare("The subagent's memory", big.resident("cellgate-agentx"), "10,000 connections",
            small.resident("cellgate-agentx"), lambda size: f"{size / 1e6:.1f} MB")


@contextmanager
def busy(switch):
    """Makes 10,000 setups/s on other ports, and walks the counters, while the block runs."""
    stop, reached = threading.Event(), []
    walker = switch.spawn("walk", ["snmpbulkwalk", "-Cr50", "-t20", *switch.manager.access,
                                   switch.manager.address, ".1.3.6.1.4.1.8072.9999.9999.2297"],
                          env=switch.manager.environment)
    with Loader(switch) as loader, ThreadPoolExecutor() as pool:
        requests = loader.requests(channels(48000), port=3)
        making = pool.submit(loader.steadily, requests, 10000, stop)
        try:
            yield reached
        finally:
            stop.set()
        reached.append(making.result())
    assert walker.poll() is None, switch.log("walk")[-500:]
    switch.stop("walk")
    with Loader(switch) as loader:
        loader.controller.delete_all(3)


def under_load(switch, quiet):
    with busy(switch) as reached:
        loaded = median(rate([switch.way()], *EVERY_CHANNEL)() for _ in range(3))
    compare(f"The same during a bulk walk and {per_second(reached[0])} setups", loaded,
            "when quiet", quiet)
    set_rate(switch, 2, OC3)
    with busy(switch) as reached:
        lost = cellload([switch.way()], *EVERY_CHANNEL, "--rate", OC3, "--ms", 4000)["lost"]
    set_rate(switch, 2, 0xFFFFFFFF)
    row(f"Cells lost in 4 s at OC-3, during a walk and {per_second(reached[0])} setups", lost,
        target=verdict("0", not lost))


def until_forwarding(switch):
    """Seconds from starting everything to the first cell across, on the last channel loaded."""
    arriving = channels(1, switch.size - 1)[0][:2]
    near, far = switch.cable(1), switch.cable(2)
    switch.stop("run")
    start = time.perf_counter()
    said = len(switch.log("run"))
    switch.spawn("run")
    while not far.pending():
        near.send(cell(*arriving))
        time.sleep(0.002)
    taken = time.perf_counter() - start
    wait_for(lambda: "\nready" in switch.log("run")[said - 1:], "the switch")
    for cable in switch.cables.values():
        cable.close()
    switch.cables.clear()
    return taken


def restarts(big, small):
    ours, rows, few = alternate(3, lambda: until_forwarding(big),
                                lambda: floor("rows", big.database)[0],
                                lambda: until_forwarding(small))
    compare("Restart to forwarding, 1,000,000 connections", ours, "reading the rows", rows,
            duration, most=2)
    compare("The same, by size", ours, "10,000 connections", few, duration)


def stall(switch, work, action, *arguments):
    with delays(switch.way(3)) as taken:
        seconds = timed(action, *arguments)
    row(f"Longest delay of a cell during {work} ({duration(seconds)})",
        f"{duration(max(taken))}; p99 {duration(percentile(taken, 0.99))}")


def stalls(switch):
    gsmpctl = "gsmpctl", "--tcp", f"127.0.0.1:{switch.gsmp_port}", "--timeout", 50
    load(switch, channels(1), port=3)
    stall(switch, "5 s of nothing", time.sleep, 5)
    stall(switch, "a report of 1,000,000", run, *gsmpctl, "connections", 1)
    stall(switch, "Delete All of 1,000,000 and its commit", run, *gsmpctl, "delete-all", 1)


def fill(switch, size):
    """Setups/s, and the fabric's bytes for each."""
    before = switch.resident("cellgate-fabric")
    made = load(switch, channels(size))
    switch.size = size
    return made, (switch.resident("cellgate-fabric") - before) / size


def scale():
    with rig() as big, rig() as small, relay() as bare:
        (made, size), (made_few, _) = fill(big, MILLION), fill(small, FEW)
        ours, theirs, few = alternate(ROUNDS, rate([big.way()], *EVERY_CHANNEL),
                                      rate([bare], *EVERY_CHANNEL),
                                      rate([small.way()], "--gso", "--channels", FEW))
        compare("Cells, sent with GSO, 1,000,000 channels", ours, "bare relay", theirs, least=0.5)
        compare("The same, by size", ours, "10,000 channels", few)
        under_load(big, ours)
        with rig() as policed:
            load(policed, channels(MILLION), qos=True)
            with_qos, without = alternate(ROUNDS, rate([policed.way()], *EVERY_CHANNEL),
                                          rate([big.way()], *EVERY_CHANNEL))
        compare("Cells, 1,000,000 channels, each policed and weighted", with_qos, "without QoS",
                without, least=0.6)
        compare("Add Branch, 1,000,000 in a row", made, "10,000 in a row", made_few)
        flow = ovs.measure(range(1, 100_001))[1]
        row("Fabric memory for a point-to-point connection", f"{size:.0f} bytes",
            f"Open vSwitch, {flow:.0f} bytes", f"{size / flow:.2f}",
            verdict("≤ 200 bytes", size <= 200))
        walks(big, small)
        restarts(big, small)
        stalls(big)
