#!/usr/bin/python3
"""
The worked example of docs/qos.md. Starts a switch of its own on loopback, sends the same traffic
through a port without QoS and a port with it, and measures the cells that come out.
"""

import argparse
import functools
import itertools
import socket
import struct
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

sys.dont_write_bytecode = True

import plot  # noqa: E402

PORT_RATE, SECONDS, BIN_SECONDS = 5000, 6.0, 0.2
TITLES = {2: "Without QoS", 3: "With profiles"}
CELL, BATCH = 53, 64
SO_TIMESTAMPNS, UDP_SEGMENT = 35, 103

CONFIG = """
[switch]
state-dir = state

[port 1]
{links[1]}

[port 2]
{links[2]}
rate = {rate}

[port 3]
{links[3]}
rate = {rate}

[profile voice]
id = 1
class = CBR.1
pcr = 2000
cdvt = 1s

[profile bulk]
id = 2
class = UBR.1

[connections]
pvc = 1/0/100 2/0/100 one-way
pvc = 1/0/101 2/0/101 one-way
pvc = 1/0/200 3/0/200 one-way profile voice
pvc = 1/0/201 3/0/201 one-way profile bulk
"""


@dataclass
class Channel:
    name: str
    port: int
    vci: int
    rate: int
    start: float
    stop: float
    sent: int = 0
    arrivals: list[float] = field(default_factory=list)
    longest_delay: float = 0.0

    def due(self, elapsed: float) -> int:
        return int((min(elapsed, self.stop) - self.start) * self.rate) - self.sent

    def rates(self) -> list[float]:
        """The cells/s that arrived in each period."""
        counts = [0] * round(SECONDS / BIN_SECONDS)
        for arrival in self.arrivals:
            if arrival < SECONDS:
                counts[int(arrival / BIN_SECONDS)] += 1
        return [count / BIN_SECONDS for count in counts]


@functools.cache
def cell_header(vci: int) -> bytes:
    crc = vci << 12
    for bit in range(31, -1, -1):
        if crc >> (bit + 8):
            crc ^= 0x107 << bit
    return struct.pack("!IB", vci << 4, crc ^ 0x55)


def udp_socket() -> socket.socket:
    end = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
    end.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    end.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, CELL)
    end.bind(("127.0.0.1", 0))
    return end


def plug_in(cable: socket.socket) -> str:
    """Finds a free UDP port for the switch's end, and returns the port's configuration."""
    with udp_socket() as far_end:
        cable.connect(far_end.getsockname())
    return "local = %s:%d\nremote = %s:%d" % (cable.getpeername() + cable.getsockname())


def send(cable: socket.socket, channels: dict[int, Channel], began: float) -> None:
    """Sends what is due, in the order of its times: a full queue would favour the first channel."""
    now = time.time()
    due = [(channel.start + (channel.sent + n) / channel.rate, vci)
           for vci, channel in channels.items() for n in range(channel.due(now - began))]
    cells = [cell_header(vci) + struct.pack("!d40x", now) for _, vci in sorted(due)]
    for first in range(0, len(cells), BATCH):
        cable.send(b"".join(cells[first:first + BATCH]))
    for _, vci in due:
        channels[vci].sent += 1


def receive(cable: socket.socket, channels: dict[int, Channel], began: float) -> int:
    """Times each cell by the kernel's clock, so that this script's own delays do not count."""
    for count in itertools.count():
        try:
            cell, [(_, _, stamp)], _, _ = cable.recvmsg(CELL, 64, socket.MSG_DONTWAIT)
        except BlockingIOError:
            break
        seconds, nanoseconds = struct.unpack("ll", stamp)
        header, sent_at = struct.unpack_from("!Ixd", cell)
        channel, arrival = channels[header >> 4], seconds + nanoseconds / 1e9
        channel.arrivals.append(arrival - began)
        channel.longest_delay = max(channel.longest_delay, arrival - sent_at)
    return count


def exchange(cables: dict[int, socket.socket], channels: dict[int, Channel]) -> None:
    """Goes on until all is sent and the lines have fallen silent."""
    began, silent_rounds = time.time(), 0
    while silent_rounds < 100 or any(each.due(SECONDS) for each in channels.values()):
        send(cables[1], channels, began)
        time.sleep(0.004)
        heard = sum(receive(cables[port], channels, began) for port in TITLES)
        silent_rounds = 0 if heard else silent_rounds + 1


def run_switch(programs: Path, folder: Path, channels: dict[int, Channel]) -> None:
    cables = {port: udp_socket() for port in (1, 2, 3)}
    config = folder / "cellgate.conf"
    config.write_text(CONFIG.format(
        links={port: plug_in(cable) for port, cable in cables.items()}, rate=PORT_RATE))
    with subprocess.Popen([programs / "cellgate-fabric", "-c", config], stderr=subprocess.PIPE,
                          text=True) as fabric:
        try:
            if "ready" not in (said := fabric.stderr.readline()):
                sys.exit(said.strip())
            exchange(cables, channels)
        finally:
            fabric.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot", type=Path, help="the SVG file to write")
    parser.add_argument("--programs", type=Path, default=Path(__file__).parents[2] / "build/bin",
                        help="the folder that holds cellgate-fabric")
    arguments = parser.parse_args()
    if not (arguments.programs / "cellgate-fabric").exists():
        sys.exit(f"there is no cellgate-fabric in {arguments.programs}; run make first")

    channels = {channel.vci: channel for port, vci in ((2, 100), (3, 200)) for channel in (
        Channel("CBR", port, vci, 2000, 0, SECONDS), Channel("UBR", port, vci + 1, 10000, 1, 3))}
    with tempfile.TemporaryDirectory() as folder:
        run_switch(arguments.programs, Path(folder), channels)

    print(f"{'':18}{'sent':>7}{'received':>10}{'lost':>7}{'longest delay':>15}")
    for each in channels.values():
        print(f"{TITLES[each.port]:14}{each.name:4}{each.sent:7}{len(each.arrivals):10}"
              f"{each.sent - len(each.arrivals):7}{each.longest_delay * 1000:12.1f} ms")
    arguments.plot.write_text(plot.draw(
        {title: {each.name: each.rates() for each in channels.values() if each.port == port}
         for port, title in TITLES.items()}, SECONDS, PORT_RATE, overload=(1, 3)))


if __name__ == "__main__":
    main()
