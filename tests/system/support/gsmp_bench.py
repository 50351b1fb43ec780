"""A running switch with a listener for every dialect, and a cable in each port."""

import itertools
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest

from .cells import cell, parse
from .gsmp_wire import CPLANE, DIALECTS, V1, V2
from .machine import free_port, wait_for

# A path carries any VCI.
ANY_VCI = 4321

every_dialect = pytest.mark.parametrize("dialect", DIALECTS)
both_versions = pytest.mark.parametrize("dialect", [V1, V2])
since_version_2 = pytest.mark.parametrize("dialect", [V2, CPLANE])


def cell_on(label, payload=b"", **header):
    return cell(*(*label, ANY_VCI)[1:3], payload, **header)


def patched(request, offset, data):
    """The request with some bytes of its body replaced."""
    return request._replace(body=request.body[:offset] + data + request.body[offset + len(data):])


def process_status(switch, daemon, key):
    """The first word of a line in the daemon's /proc/PID/status."""
    text = Path(f"/proc/{switch.processes[daemon].pid}/status").read_text()
    return text.split(f"\n{key}:")[1].split()[0]


@contextmanager
def paused(switch, daemon):
    switch.processes[daemon].send_signal(signal.SIGSTOP)
    try:
        wait_for(lambda: process_status(switch, daemon, "State") == "T", f"{daemon} to stop")
        yield
    finally:
        switch.processes[daemon].send_signal(signal.SIGCONT)


class Bench:
    """`listeners` maps each further listener's name to its keys. Without a link, it gets TCP."""

    def __init__(self, switch, new_controller, listeners):
        self.switch = switch
        self.tcp = {"main": switch.gsmp_port}
        self.controllers = []
        self._new_controller = new_controller
        self._serials = itertools.count()
        for name, keys in {CPLANE: {"dialect": CPLANE}, **listeners}.items():
            if not keys.keys() & {"atm", "ethernet"}:
                self.tcp[name] = free_port()
                keys = {"tcp": f"127.0.0.1:{self.tcp[name]}", **keys}
            switch.sections[f"gsmp {name}"] = keys
        switch.write()
        switch.start("fabric", "gsmp")

    def connect(self, dialect=V2, to=None, **options):
        """A controller on the named listener, on a link, or on its dialect's usual listener."""
        to = to or (CPLANE if dialect == CPLANE else "main")
        self.controllers.append(self._new_controller(self.tcp.get(to, to), dialect, **options))
        return self.controllers[-1]

    def cables(self):
        numbers = (int(title[5:]) for title in self.switch.sections if title.startswith("port "))
        return {number: self.switch.cable(number) for number in numbers}

    def settle(self):
        """Lets the fabric's loop go round, so that it has read the cells already sent."""
        gsmp = next(each for each in reversed(self.controllers) if not each.closed)
        for _ in range(3):
            gsmp.attempt.port_config(1)

    def send(self, label, count=1, **header):
        self.cables()[label[0]].send(*[cell_on(label, **header)] * count)

    def assert_carries(self, source, *outputs):
        """A cell that arrives on `source` leaves on each of `outputs`, and nowhere else."""
        cables = self.cables()
        payload = f"cell {next(self._serials)}".encode()
        cables[source[0]].send(cell_on(source, payload))
        left = [(port, cables[port].receive()) for port, *_ in outputs]
        self.settle()
        left += [(port, each) for port, cable in cables.items() for each in cable.pending()]
        assert (sorted((port, parse(each)) for port, each in left)
                == sorted((label[0], parse(cell_on(label, payload))) for label in outputs))

    def branches(self):
        """Every (input, output) that the database holds."""
        rows = self.switch.sql("SELECT in_port, in_vpi, in_vci, out_port, out_vpi, out_vci "
                               "FROM branches")
        return {(row[:2], row[3:5]) if row[2] is None else (row[:3], row[3:]) for row in rows}

    def wait_for_row(self, query, *parameters):
        return wait_for(lambda: self.switch.sql(query, *parameters), query)

    def reload(self, **options):
        self.switch.write()
        return self.switch.cli("reload", **options)

    def set_line(self, port, line):
        self.switch.cli("port", port, "line", line)

    def paused(self, daemon):
        return paused(self.switch, daemon)

    @property
    def sanitized(self):
        """ASan holds on to freed memory, so the daemons' size says little."""
        return b"__asan_init" in Path(f"/proc/{self.switch.processes['gsmp'].pid}/exe").read_bytes()
