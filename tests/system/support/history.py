"""What the tests of the history and of faults share."""

import json
import os
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from .cells import cell, parse
from .machine import PATIENCE, wait_for

LABELS = "in_port, in_vpi, in_vci, out_port, out_vpi, out_vci"

# Goes before a command, so that file modes bind it even if the tests run as root.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []


def pair(number):
    """The input and output of a connection from port 1 to port 2 that no other number shares."""
    vpi, vci = divmod(number, 60000)
    return (1, 1 + vpi, 32 + vci), (2, 1 + vpi, 32 + vci)


def add(gsmp, numbers):
    gsmp.pipeline([gsmp.build.add_branch(*pair(number)) for number in numbers])


def delete(gsmp, numbers):
    gsmp.pipeline([gsmp.build.delete_tree(pair(number)[0]) for number in numbers])


def branches(switch):
    return {(row[:3], row[3:]) for row in switch.sql(f"SELECT {LABELS} FROM branches")}


def audit(switch, *arguments, **options):
    return json.loads(switch.cli("audit", "--json", *arguments, **options).stdout)


def assert_verifies(switch, live=True):
    said = switch.cli("audit", "verify").stdout
    assert "ok: the history gives the stored state" in said
    assert ("ok: the live tables match" in said) == live


def assert_carries(switch, source=(1, 0, 100), to=(2, 0, 200)):
    far_end = switch.cable(to[0])
    switch.cable(source[0]).send(cell(*source[1:]))
    assert parse(far_end.receive())[:2] == to[1:]


def store_condition(switch):
    findings = json.loads(switch.cli("status", "--json", status=None).stdout)
    return next(each for each in findings if each["part"] == "store")


def wait_for_store(switch, state):
    wait_for(lambda: store_condition(switch)["status"] == state, f"the store to be {state}")


def process_status(process, key):
    """The first word of a line in /proc/PID/status."""
    return Path(f"/proc/{process.pid}/status").read_text().split(f"\n{key}:")[1].split()[0]


@contextmanager
def writable(switch):
    """A connection such as a meddling administrator has."""
    with closing(sqlite3.connect(switch.database, PATIENCE, isolation_level=None)) as database:
        yield database


def tamper(switch, script):
    with writable(switch) as database:
        database.executescript(script)


@contextmanager
def modes(wanted):
    """Gives each path another mode for a while."""
    before = {path: path.stat().st_mode for path in wanted}
    try:
        for path, mode in wanted.items():
            path.chmod(mode)
        yield
    finally:
        for path, mode in before.items():
            path.chmod(mode)


class SmallDisk:
    """
    A file system of a few megabytes on a folder, seen only by commands that `enter` goes before.
    Skips the test where the kernel allows no such thing.
    """

    def __init__(self, folder):
        folder.mkdir()
        self.holder = subprocess.Popen(
            ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c",
             'mount -t tmpfs -o size=4m,mode=755 none "$0" && echo ready && read -r _', folder],
            text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if (said := self.holder.stdout.readline().strip()) != "ready":
            self.close()
            pytest.skip(f"cannot mount a tmpfs in a namespace: {said}")
        self.enter = ["nsenter", f"--target={self.holder.pid}", "--user", "--mount",
                      "--preserve-credentials"]
        self.filler = Path(f"/proc/{self.holder.pid}/root{folder}/filler")

    def fill(self):
        with pytest.raises(OSError, match="No space"), open(self.filler, "wb", 0) as filler:
            while True:
                filler.write(bytes(4096))

    def empty(self):
        self.filler.unlink()

    def close(self):
        self.holder.communicate(timeout=PATIENCE)
