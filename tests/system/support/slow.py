"""Keeps the fabric busy, but alive, for as long as a test likes."""

import os
import signal
from contextlib import contextmanager


@contextmanager
def slow_file(switch, cause):
    """The fabric reads its configuration because of cause(), and gets it after the block."""
    text = switch.config.read_text()
    switch.config.unlink()
    os.mkfifo(switch.config)
    cause()
    with open(switch.config, "w") as pipe:
        switch.config.unlink()
        switch.write()
        yield
        if "fabric" in switch.processes:
            pipe.write(text)


def slow_reload(switch):
    return slow_file(switch, lambda: switch.processes["fabric"].send_signal(signal.SIGHUP))
