"""ATM cells and AAL5 frames, built bit by bit, and the far end of a port's cable."""

import select
import socket
import struct
from collections import namedtuple

from .machine import PATIENCE

Cell = namedtuple("Cell", "vpi vci pti clp payload")


def _crc(data, width, polynomial, crc):
    for byte in data:
        crc ^= byte << (width - 8)
        for _ in range(8):
            crc = (crc << 1) ^ (polynomial if crc >> (width - 1) else 0)
    return crc


def hec(header):
    return _crc(header, 8, 0x107, 0) ^ 0x55


def crc32(data):
    return _crc(data, 32, 0x104C11DB7, 0xFFFFFFFF) ^ 0xFFFFFFFF


def cell(vpi, vci, payload=b"", pti=0, clp=0):
    header = struct.pack("!I", vpi << 20 | vci << 4 | pti << 1 | clp)
    return header + bytes([hec(header)]) + payload.ljust(48, b"\0")


def parse(data):
    assert len(data) == 53 and data[4] == hec(data[:4]), data.hex()
    word = int.from_bytes(data[:4], "big")
    return Cell(word >> 20, word >> 4 & 0xFFFF, word >> 1 & 7, word & 1, data[5:])


def frame_cells(vpi, vci, frame, clp=0):
    pdu = frame + bytes(-(len(frame) + 8) % 48) + struct.pack("!I", len(frame))
    pdu += struct.pack("!I", crc32(pdu))
    return [cell(vpi, vci, pdu[at:at + 48], pti=int(at + 48 == len(pdu)), clp=clp)
            for at in range(0, len(pdu), 48)]


def reassemble(cells):
    """The frame that these parsed cells carry, with its length and CRC checked."""
    pdu = b"".join(each.payload for each in cells)
    length, crc = struct.unpack("!2xHI", pdu[-8:])
    assert crc == crc32(pdu[:-4]) and 0 <= len(pdu) - 8 - length < 48
    return pdu[:length]


class Cable:
    """What is plugged into a port: it sends from the port's `remote` to its `local`."""

    def __init__(self, local, remote):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        self.socket.bind(("127.0.0.1", remote))
        self.socket.settimeout(PATIENCE)
        self.switch = ("127.0.0.1", local)

    def send(self, *datagrams):
        for datagram in datagrams:
            self.socket.sendto(datagram, self.switch)

    def receive(self):
        datagram, sender = self.socket.recvfrom(2048)
        assert sender == self.switch
        return datagram

    def receive_frame(self):
        cells = [parse(self.receive())]
        while cells[-1].pti & 5 != 1:
            cells.append(parse(self.receive()))
        return reassemble([each for each in cells if each.pti < 4])

    def pending(self):
        """The datagrams that have arrived already."""
        datagrams = []
        while select.select([self.socket], [], [], 0)[0]:
            datagrams.append(self.receive())
        return datagrams

    def close(self):
        self.socket.close()
