"""Real IP traffic over cells, between network namespaces."""

import hashlib
import os
import random
import subprocess
import sys

import pytest

from support.machine import BIN, PATIENCE, run, wait_for

ENVIRONMENT = {**os.environ, "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}
HOLD = "ip link set lo up && ip tuntap add probe mode tap && echo ready && read -r _"

SINK = """
import hashlib, socket
with socket.create_server(("192.0.2.2", 5000)) as server:
    print("ready", flush=True)
    print(hashlib.sha256(server.accept()[0].makefile("rb").read()).hexdigest())
"""
SOURCE = """
import socket, sys
socket.create_connection(("192.0.2.2", 5000)).sendall(open(sys.argv[1], "rb").read())
"""


class Namespace:
    """A network namespace. One made within another shares its user namespace."""

    def __init__(self, within=None):
        unshare = [*within.enter, "unshare"] if within else ["unshare", "--map-root-user"]
        self.holder = subprocess.Popen(
            [*unshare, "--net", "sh", "-c", HOLD], text=True, env=ENVIRONMENT,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if (said := self.holder.stdout.readline().strip()) != "ready":
            self.close()
            pytest.skip(f"cannot make a TAP device in a network namespace: {said}")
        self.enter = ["nsenter", f"--target={self.holder.pid}", "--user", "--net",
                      "--preserve-credentials"]

    def run(self, *command):
        return run(*self.enter, *command, env=ENVIRONMENT).stdout

    def close(self):
        self.holder.communicate(timeout=PATIENCE)


@pytest.fixture
def namespaces():
    """One for the switches, and one for each of two hosts."""
    made = [Namespace()]
    made += [Namespace(made[0]), Namespace(made[0])]
    yield made
    for namespace in made:
        namespace.close()


def plug_in(host, address, core, switch, channel):
    """The device moves to the host's namespace, while cellhost stays beside the switch."""
    switch.spawn("tap", [*core.enter, BIN / "cellhost", "tap", channel, "atm0",
                         "-c", switch.config])
    wait_for(lambda: "ready" in switch.log("tap"), "cellhost to open its device")
    core.run("ip", "link", "set", "atm0", "netns", host.holder.pid)
    host.run("sh", "-c", f"ip address add {address}/24 dev atm0 && ip link set atm0 up")


def test_ping_and_tcp_cross_two_switches(namespaces, new_switch, tmp_path):
    core, left, right = namespaces
    first = new_switch(ports=2, sections={"connections": {"pvc": "1/0/100 2/5/500"}})
    trunk = first.sections["port 2"]
    second = new_switch(ports=2, sections={
        "port 1": {"local": trunk["remote"], "remote": trunk["local"]},
        "connections": {"pvc": "1/5/500 2/0/200"}})
    plug_in(left, "192.0.2.1", core, first.start("fabric", under=core.enter), "1/0/100")
    plug_in(right, "192.0.2.2", core, second.start("fabric", under=core.enter), "2/0/200")

    assert "3000(3028) bytes" in left.run("ping", "-c1", f"-w{PATIENCE}", "-s3000", "192.0.2.2")

    data = random.Random(1).randbytes(500_000)
    (tmp_path / "file").write_bytes(data)
    sink = second.spawn("sink", [*right.enter, sys.executable, "-SI", "-c", SINK])
    wait_for(lambda: "ready" in second.log("sink"), "the TCP server")
    left.run(sys.executable, "-SI", "-c", SOURCE, tmp_path / "file")
    assert sink.wait(PATIENCE) == 0
    assert hashlib.sha256(data).hexdigest() in second.log("sink")
    for switch in first, second:
        assert switch.show("ports")[0]["in_cells"] > len(data) // 48


def test_frames_have_the_header_of_rfc_2684(namespaces, new_switch):
    core, left, _ = namespaces
    switch = new_switch(sections={"connections": {"pvc": "1/0/100 2/0/200"}})
    plug_in(left, "192.0.2.1", core, switch.start("fabric", under=core.enter), "1/0/100")
    switch.spawn("watch", [*core.enter, BIN / "cellhost", "receive", "-c", switch.config, "2",
                           "--frames", "--json"])
    switch.spawn("ping", [*left.enter, "ping", "192.0.2.2"])
    llc_oui_pid_pad, broadcast = "aaaa03" "0080c2" "0007" "0000", "ff" * 6
    wait_for(lambda: f'"{llc_oui_pid_pad}{broadcast}' in switch.log("watch"), "an ARP request")


def test_a_sender_on_the_wildcard_address_uses_the_route_to_the_switch(namespaces, new_switch):
    core, switch = namespaces[0], new_switch()
    core.run("sh", "-c", "ip address add 192.0.2.1/24 dev probe && ip link set probe up")
    far_end = switch.spawn("far", [*core.enter, BIN / "cellhost", "receive", "--count", "1",
                                   "--local", "192.0.2.1:5001", "--remote", "192.0.2.1:5000"])
    wait_for(lambda: "ready" in switch.log("far"), "cellhost to listen")
    core.run(BIN / "cellhost", "send", "0/100", "--local", "0.0.0.0:5000",
             "--remote", "192.0.2.1:5001")
    assert far_end.wait(PATIENCE) == 0
