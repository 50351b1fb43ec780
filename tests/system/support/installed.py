"""Running make, and showing that a set of programs does the switch's main job."""

import os
import re

from .machine import ROOT, free_port, run

# What an outer make passes down would override an inner one's variables.
OUTER = "MAKEFLAGS", "MAKELEVEL", "BUILD", "CFLAGS"


def make(folder, *arguments):
    environment = {name: value for name, value in os.environ.items() if name not in OUTER}
    return run("make", "-C", folder, *arguments, env=environment, timeout=900).stdout


def assert_demo_output(said):
    for line in (r"^ready: 4 ports",
                 r"^ +0 +200 +50 +Hello from port 1",
                 r"^atmVcCrossConnectAdminStatus\.\d+\.1000001\.0\.100\.1000003\.0\.300 = .*up",
                 r"^cellgateBranchOutCells\S+ = Counter64: 2\b",
                 r"Z +gsmp:\S+ +add-branch +3 +300 +ok"):
        assert re.search(line, said, re.M), f"{line} is not in\n{said}"


def assert_main_job(build, scratch, under=()):
    """Runs the demo, on a loopback address of its own, with build/bin and build/mibs."""
    address = "127.1.{}.{}".format(*divmod(free_port(), 256))
    done = run(*under, ROOT / "contrib/demo/demo", build, address,
               env={**os.environ, "TMPDIR": str(scratch), "HOME": str(scratch)})
    assert_demo_output(done.stdout)
    return done.stdout + done.stderr
