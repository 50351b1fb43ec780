"""The programs under test, free loopback ports, and waiting on conditions."""

import itertools
import os
import socket
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("CELLGATE_BUILD") or ROOT / "build")
BIN = BUILD / "bin"

# Seconds. Only a failing test waits this long.
PATIENCE = 30

# Below the kernel's ephemeral range and above the built-in switch's ports.
FIRST_PORT, LAST_PORT, BLOCK = 21000, 32000, 600
_claims = []


def wait_for(condition, what="a condition"):
    """Returns the first true value of condition()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


def run(program, *arguments, status=0, **options):
    """Runs one of our programs, or the system's, to its end. A status of None accepts any."""
    path = BIN / program if (BIN / program).exists() else program
    options = {"capture_output": True, "text": True, "timeout": 2 * PATIENCE, **options}
    done = subprocess.run([path, *map(str, arguments)], **options)
    assert status in (None, done.returncode), f"{done.args}\n{done.stdout}{done.stderr}"
    return done


def _claim_block():
    """Ports that no other test process will use: an abstract socket's name is the claim."""
    for first in range(FIRST_PORT, LAST_PORT - BLOCK, BLOCK):
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0cellgate-tests-{first}")
        except OSError:
            claim.close()
            continue
        _claims.append((claim, itertools.cycle(range(first, first + BLOCK))))
        return
    raise RuntimeError("every block of test ports is taken")


def _is_free(port):
    for kind in socket.SOCK_STREAM, socket.SOCK_DGRAM:
        with socket.socket(socket.AF_INET, kind) as probe:
            if kind == socket.SOCK_STREAM:
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                return False
    return True


def free_port():
    """A loopback port that is free for both TCP and UDP."""
    if not _claims:
        _claim_block()
    return next(filter(_is_free, itertools.islice(_claims[0][1], BLOCK)))
