"""An Ethernet of two stations: a veth pair in a network namespace of its own."""

import socket
import subprocess
import sys

import pytest

from .gsmp_links import EthernetLink
from .machine import PATIENCE, run

SWITCH_SIDE, FAR_SIDE = "to-far", "to-switch"
SWITCH_MAC = "02:00:00:00:aa:01"

SETUP = f"""
PATH=$PATH:/usr/sbin:/sbin
ip link add name {SWITCH_SIDE} address {SWITCH_MAC} type veth peer name {FAR_SIDE} &&
ip link set {SWITCH_SIDE} up && ip link set {FAR_SIDE} up && echo ready && read -r _
"""
# A socket stays in the namespace where it was made, whoever holds it.
HAND_OVER = f"""
import socket, sys
packets = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
packets.bind(("{FAR_SIDE}", 0x880C))
socket.send_fds(socket.socket(fileno=int(sys.argv[1])), [b"."], [packets.fileno()])
"""


class Veth:
    """Skips the test where the kernel allows no such thing. `enter` goes before a command."""

    def __init__(self):
        self.holder = subprocess.Popen(
            ["unshare", "--user", "--map-root-user", "--net", "sh", "-c", SETUP], text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if (said := self.holder.stdout.readline().strip()) != "ready":
            self.close()
            pytest.skip(f"cannot make a veth pair in a network namespace: {said}")
        self.enter = ["nsenter", f"--target={self.holder.pid}", "--user", "--net",
                      "--preserve-credentials"]

    def ip(self, arguments):
        run(*self.enter, "sh", "-c", f"PATH=$PATH:/usr/sbin:/sbin ip {arguments}")

    def link(self, mac):
        """A controller's link on the far side."""
        ours, theirs = socket.socketpair()
        with ours, theirs:
            run(*self.enter, sys.executable, "-SI", "-c", HAND_OVER, theirs.fileno(),
                pass_fds=[theirs.fileno()])
            _, (descriptor,), *_ = socket.recv_fds(ours, 1, 1)
        packets = socket.socket(fileno=descriptor)
        packets.settimeout(PATIENCE)
        return EthernetLink(packets, bytes.fromhex(mac.replace(":", "")))

    def close(self):
        self.holder.communicate(timeout=PATIENCE)
