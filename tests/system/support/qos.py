"""Makes a port's queues stand still, so that tests of QoS can look at order and not at timing."""

import struct
import time

from .cells import cell, parse
from .machine import wait_for

SECOND = 10 ** 9
PLUG_VCI, PLUG_CELLS = 999, 40


def numbered(vci, count, start=0, **bits):
    return [cell(0, vci, struct.pack("!I", start + n), **bits) for n in range(count)]


def number(parsed):
    return int.from_bytes(parsed.payload[:4], "big")


class Line:
    """Port 2 of a switch, fed from port 1. Channels keep their VCI unless told otherwise."""

    def __init__(self, switch, gsmp):
        self.switch, self.gsmp = switch, gsmp
        self.far_end = switch.cable(2)
        self.received = 0

    def connect(self, vci, to=None, **qos):
        self.gsmp.qos_branch((1, 0, vci), (2, 0, to or vci), **qos)

    def send(self, cells, port=1):
        """Returns the seconds that sending took, once the switch has taken every cell."""
        before = self.gsmp.port_statistics(port).in_cells
        began = time.monotonic()
        self.switch.cable(port).send(*cells)
        took = time.monotonic() - began
        wait_for(lambda: self.gsmp.port_statistics(port).in_cells == before + len(cells))
        return took

    def block(self):
        """Keeps the line busy at priority 0 for longer than a test may take."""
        self.gsmp.set_rate(2, 1)
        self.gsmp.add_branch((1, 0, PLUG_VCI), (2, 0, PLUG_VCI))
        self.send(numbered(PLUG_VCI, PLUG_CELLS))

    def unblock(self):
        self.gsmp.set_rate(2, 20000)
        return self.collect()

    def collect(self):
        """Every cell that leaves until the switch holds no more."""
        wait_for(lambda: not any(row["depth"] for row in self.switch.show("qos")))
        count = self.gsmp.port_statistics(2).out_cells - self.received
        return [each for each in self.take(count) if each.vci != PLUG_VCI]

    def take(self, count):
        self.received += count
        return [parse(self.far_end.receive()) for _ in range(count)]

    def shown(self, kind, **keys):
        """One row of `cellgate show qos`."""
        (row,) = [row for row in self.switch.show("qos")
                  if row["kind"] == kind and keys.items() <= row.items()]
        return row
