"""
GSMP's three encapsulations, from the controller's end.

send() takes any number of messages. receive() returns the next, raises EOFError when the link has
closed, and is called once ready() is true. `instances` is (ours, the switch's).
"""

import select
import socket
import struct

from .cells import frame_cells, parse, reassemble
from .gsmp_wire import ADJACENCY
from .machine import PATIENCE

ETHERTYPE = b"\x88\x0c"
LLC_SNAP = bytes.fromhex("aaaa03 000000") + ETHERTYPE
BROADCAST = b"\xff" * 6


def tcp_frame(message):
    """RFC 3293 section 4.1."""
    return ETHERTYPE + struct.pack("!H", len(message)) + message


class Link:
    name = None  # what the link requires the controller's name to be

    def ready(self, timeout, *interrupters):
        return self.socket in select.select([self.socket, *interrupters], [], [], timeout)[0]

    def writable(self):
        return bool(select.select([], [self.socket], [], 0)[1])

    def close(self):
        self.socket.close()


class TcpLink(Link):
    def __init__(self, port, source="127.0.0.1", host="127.0.0.1"):
        self.socket = socket.create_connection((host, port), PATIENCE, (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, *messages, instances=None):
        self.socket.sendall(b"".join(map(tcp_frame, messages)))

    def _read(self, size):
        data = b""
        while len(data) < size:
            try:
                piece = self.socket.recv(size - len(data))
            except ConnectionError:
                piece = b""
            if not piece:
                raise EOFError
            data += piece
        return data

    def receive(self, instances=None):
        kind, length = struct.unpack("!2sH", self._read(4))
        assert kind == ETHERTYPE and length <= 1500
        return self._read(length)


class EthernetLink(Link):
    """Over a packet socket that is bound to an interface and to GSMP's Ethertype."""

    def __init__(self, packet_socket, name):
        self.socket = packet_socket
        self.name = name
        self.peer = BROADCAST

    def frame(self, message, instances, source=None):
        if message[1] != ADJACENCY:
            message += struct.pack("!II", *instances)
        return (self.peer + (source or self.name) + ETHERTYPE + message).ljust(60, b"\0")

    def send(self, *messages, instances=None):
        for message in messages:
            self.socket.send(self.frame(message, instances))

    def receive(self, instances=None):
        """None for a frame that is meant for another station."""
        frame = self.socket.recv(2048)
        if frame[:6] not in (self.name, BROADCAST):
            return None
        assert len(frame) >= 60, "the frame was not padded"
        self.peer, data = frame[6:12], frame[14:]
        assert frame[:6] == self.name or (data[1], data[3]) == (ADJACENCY, 1), "only SYN is for all"
        if data[1] == ADJACENCY:
            message, padding = data[:32], data[32:]
        else:
            message, found, padding = data.rpartition(struct.pack("!II", *instances[::-1]))
            assert found, f"no instance numbers in {frame.hex()}"
        assert not any(padding)
        return message


class AtmLink(Link):
    """Over a Cable. Cells on other labels are put in `others`."""

    def __init__(self, cable, vpi=0, vci=15):
        self.cable = cable
        self.socket = cable.socket
        self.label = vpi, vci
        self.cells = []
        self.others = []

    def send(self, *messages, instances=None):
        for message in messages:
            self.cable.send(*frame_cells(*self.label, LLC_SNAP + message))

    def receive(self, instances=None):
        """None until a frame is whole."""
        cell = parse(self.cable.receive())
        if cell[:2] != self.label:
            self.others.append(cell)
            return None
        self.cells.append(cell)
        if not cell.pti & 1:
            return None
        frame, self.cells = reassemble(self.cells), []
        assert frame.startswith(LLC_SNAP)
        return frame[len(LLC_SNAP):]

    def close(self):
        """The cable is the switch fixture's to close."""
