"""Records what crosses a socket as a capture, and reads that with tshark and our dissectors."""

import os
import struct
import xml.etree.ElementTree as ElementTree
from collections import defaultdict

from .machine import ROOT, run

ETHERNET, RFC1483, RAW_IP = 1, 100, 101  # pcap's link types
SCRIPTS = sorted((ROOT / "contrib" / "wireshark").glob("*.lua"))


class Tap:
    """Stands in for a socket. `pieces` has (whether it was sent, the bytes) in order."""

    def __init__(self, socket):
        self.socket = socket
        self.pieces = []

    def __getattr__(self, name):
        def call(*arguments):
            if name.startswith("send"):
                self.pieces.append((True, arguments[0]))
            result = getattr(self.socket, name)(*arguments)
            if name.startswith("recv"):
                self.pieces.append((False, result[0] if name == "recvfrom" else result))
            return result
        return call


def _ip(protocol, sent, port, rest):
    ports = (40000, port) if sent else (port, 40000)
    loopback = bytes([127, 0, 0, 1])
    return struct.pack("!BxH4xBB2x4s4sHH", 0x45, 24 + len(rest), 64, protocol, loopback, loopback,
                       *ports) + rest


def tcp_packets(pieces, port):
    offsets = {True: 1, False: 1}
    for sent, data in pieces:
        yield _ip(6, sent, port, struct.pack("!IIHH4x", offsets[sent], offsets[not sent], 0x5018,
                                             0xFFFF) + data)
        offsets[sent] += len(data)


def udp_packets(pieces, port):
    return [_ip(17, sent, port, struct.pack("!H2x", 8 + len(data)) + data) for sent, data in pieces]


def write_capture(path, link_type, packets):
    path.write_bytes(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 1 << 18, link_type) + b"".join(
        struct.pack("<4I", 0, at, len(each), len(each)) + each for at, each in enumerate(packets)))
    return path


def tshark(capture, *options):
    """What tshark prints, with only our scripts and none of the user's settings."""
    home = {"HOME": str(capture.parent), "WIRESHARK_CONFIG_DIR": str(capture.parent)}
    done = run("tshark", "-n", "-r", capture, *(f"-Xlua_script:{each}" for each in SCRIPTS),
               *options, env=os.environ | home)
    assert "Lua" not in done.stderr and "Lua Error" not in done.stdout, done.stderr + done.stdout
    return done.stdout


def _value(shown):
    return int(shown) if shown.isdigit() else {"True": 1, "False": 0}.get(shown, shown)


def dissect(capture, *options):
    """For each GSMP message, the values of each field, by its name without "gsmp."."""
    messages = []
    for protocol in ElementTree.fromstring(tshark(capture, "-Tpdml", *options)).iter("proto"):
        if protocol.get("name") == "gsmp":
            messages.append(defaultdict(list))
            for field in protocol.iter("field"):
                if field.get("name").startswith("gsmp."):
                    messages[-1][field.get("name")[5:]].append(_value(field.get("show")))
    return [dict(each) for each in messages]
