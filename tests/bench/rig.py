"""A whole switch under `cellgate run`, and the programs that load it."""

import json
import os
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from support.machine import BUILD, free_port, run
from support.snmp import Manager
from support.switch import Switch

TOOLS = BUILD / "bench"
ROUNDS = 5


@contextmanager
def scratch():
    """A folder on the disk that holds the build, since /tmp may be memory."""
    with tempfile.TemporaryDirectory(dir=TOOLS) as folder:
        yield Path(folder)


@contextmanager
def tool(name, *arguments, **options):
    """Runs one of the benchmark's programs from when it says "ready" to the end of the block."""
    with subprocess.Popen([TOOLS / name, *map(str, arguments)], stderr=subprocess.PIPE, text=True,
                          **options) as process:
        try:
            assert any(line.endswith(": ready\n") for line in process.stderr), f"{name} failed"
            yield process
        finally:
            process.terminate()


def floor(*arguments):
    """Seconds for each trial."""
    return [int(line) / 1e9 for line in run(TOOLS / "floors", *arguments).stdout.split()]


def cellload(ways, *options):
    """cellload's rate and losses. A wrong cell ends the benchmark."""
    ports = [port for way in ways for port in way]
    return json.loads(run(TOOLS / "cellload", *options, *ports).stdout)


@contextmanager
def delays(way):
    """Fills a list with the seconds that single cells took to cross while the block ran."""
    taken = []
    with tool("celldelay", *way, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as probe:
        yield taken
        output, errors = probe.communicate()
        assert probe.returncode == 0, errors
        taken += [int(line) / 1e9 for line in output.split()]


@contextmanager
def relay():
    way = [free_port() for _ in range(4)]
    with tool("relay", *way):
        yield way


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


class Rig(Switch):
    """Ports without a rate limit, and a private snmpd."""

    def __init__(self, folder, ports):
        self.manager = Manager(free_port(), folder, ("-v2c", "-c", "public"))
        sections = {f"port {n}": {"rate": "unlimited"} for n in range(1, ports + 1)}
        super().__init__(folder / "switch", ports,
                         {**sections, "snmp": {"listen": self.manager.address}})

    def way(self, arriving=1):
        """The UDP ports from a switch port's far end, through the next port, to its far end."""
        return [*reversed(self.udp_ports(arriving)), *self.udp_ports(arriving + 1)]

    def children(self):
        """The supervisor's processes, by name."""
        parent = self.processes["run"].pid
        pids = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
        return {Path(f"/proc/{pid}/comm").read_text().strip(): int(pid) for pid in pids}

    def resident(self, name):
        return resident(self.children()[name])

    def cpu_seconds(self):
        pids = [self.processes["run"].pid, *self.children().values()]
        return sum(int(path.read_text().split()[0]) for pid in pids
                   for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def resident(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")


@contextmanager
def rig(ports=4):
    with scratch() as folder:
        switch = Rig(folder, ports)
        try:
            yield switch.start("run")
        finally:
            complaints = switch.close()
        assert not complaints, complaints


def stop_on_sigterm():
    """So that the blocks above end what they started."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
