"""
The peer: how fast Open vSwitch installs label-swap flows, which it keeps in memory only. It runs a
private ovs-vswitchd on the dummy datapath, with Unix sockets, and sends OpenFlow 1.0.
"""

import os
import socket
import struct
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from rig import resident
from support.machine import wait_for

HELLO, ERROR, FLOW_MOD, BARRIER, BARRIER_REPLY = 0, 1, 14, 18, 19
WINDOW = 1024


def message(kind, body=b""):
    return struct.pack("!BBHI", 1, kind, 8 + len(body), 0) + body


def flow(label):
    """Matches an input port and a destination address, rewrites that, and sends to port 2."""
    match = struct.pack("!IH6s6s22x", 0x3FFFFF & ~0b1001, 1, bytes(6), label.to_bytes(6, "big"))
    command = struct.pack("!QHHHHIHH", 0, 0, 0, 0, 100, 0xFFFFFFFF, 0xFFFF, 0)
    actions = struct.pack("!HH6s6xHHHH", 5, 16, (label + 1).to_bytes(6, "big"), 0, 8, 2, 0)
    return message(FLOW_MOD, match + command + actions)


def await_barrier(replies):
    kind = None
    while kind != BARRIER_REPLY:
        _, kind, length, _ = struct.unpack("!BBHI", replies.read(8))
        replies.read(length - 8)
        assert kind != ERROR, "Open vSwitch refused a flow"


def start(stack, folder):
    """Returns the process id of ovs-vswitchd."""
    places = {f"OVS_{kind}DIR": folder for kind in ("RUN", "DB", "LOG", "SYSCONF")}
    quiet = {"env": {**os.environ, **places, "PATH": os.environ["PATH"] + ":/usr/sbin"},
             "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}

    def daemon(*command):
        process = stack.enter_context(subprocess.Popen(command, **quiet))
        stack.callback(process.kill)
        return process.pid

    subprocess.run(["ovsdb-tool", "create", f"{folder}/conf.db"], check=True, **quiet)
    daemon("ovsdb-server", f"--remote=punix:{folder}/db.sock")
    wait_for(Path(folder, "db.sock").exists, "ovsdb-server")
    pid = daemon("ovs-vswitchd", "--enable-dummy=override", "--disable-system")
    subprocess.run("ovs-vsctl --timeout=10 add-br b -- set bridge b datapath_type=dummy "
                   "fail_mode=secure".split(), check=True, **quiet)
    return pid


def measure(labels):
    """Flows a second with 1,024 to a barrier, and bytes for each flow."""
    chunks = [b"".join(map(flow, labels[at:at + WINDOW])) + message(BARRIER)
              for at in range(0, len(labels), WINDOW)]
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        pid = start(stack, folder)
        link = stack.enter_context(socket.socket(socket.AF_UNIX))
        link.connect(f"{folder}/b.mgmt")
        link.sendall(message(HELLO))
        replies = stack.enter_context(link.makefile("rb"))
        before, began = resident(pid), time.perf_counter()
        for chunk in chunks:
            link.sendall(chunk)
            await_barrier(replies)
        return len(labels) / (time.perf_counter() - began), (resident(pid) - before) / len(labels)
