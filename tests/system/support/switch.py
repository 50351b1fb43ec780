"""One switch in a folder of its own: its configuration, its processes and its database."""

import json
import re
import signal
import sqlite3
import subprocess
from contextlib import closing

from .cells import Cable
from .machine import BIN, PATIENCE, free_port, run, wait_for

NAME = "02:00:00:00:00:01"
TROUBLE = re.compile(r"warning:|error:|Sanitizer|runtime error")


class Switch:
    """
    `sections` maps each section's title to its keys, and a list repeats a key. Those given are
    merged into the defaults, and None removes one. After changing self.sections, call write().

    A warning in a log fails the test, unless expect() has allowed it.
    """

    def __init__(self, folder, ports=4, sections=None):
        folder.mkdir(parents=True)
        self.folder = folder
        self.config = folder / "cellgate.conf"
        self.database = folder / "state" / "cellgate.db"
        self.run_dir = folder / "state" / "run"
        self.gsmp_port = free_port()
        self.processes = {}
        self.cables = {}
        self.expected = []
        self.sections = {
            "switch": {"name": NAME, "state-dir": "state"},
            "gsmp main": {"tcp": f"127.0.0.1:{self.gsmp_port}"},
        }
        for number in range(1, ports + 1):
            self.add_port(number)
        for title, keys in (sections or {}).items():
            if keys is None:
                del self.sections[title]
            else:
                self.sections.setdefault(title, {}).update(keys)
        self.write()

    def add_port(self, number, **keys):
        self.sections[f"port {number}"] = {
            "local": f"127.0.0.1:{free_port()}", "remote": f"127.0.0.1:{free_port()}", **keys}

    def write(self):
        lines = []
        for title, keys in self.sections.items():
            lines.append(f"[{title}]")
            for key, values in keys.items():
                values = values if isinstance(values, list) else [values]
                lines += [f"{key} = {value}" for value in values if value is not None]
        # A daemon may be reading it, after an earlier reload.
        draft = self.config.with_suffix(".draft")
        draft.write_text("\n".join(lines) + "\n")
        draft.rename(self.config)

    def udp_ports(self, number):
        """A port's `local` and `remote` UDP port numbers."""
        keys = self.sections[f"port {number}"]
        return [int(keys[key].rsplit(":", 1)[1]) for key in ("local", "remote")]

    def cable(self, number):
        if number not in self.cables:
            self.cables[number] = Cable(*self.udp_ports(number))
        return self.cables[number]

    def spawn(self, name, command=None, under=(), **options):
        """
        Starts "fabric", "gsmp", "agentx", "run" or any command, without waiting for it. `under` is
        a command, such as nsenter, that executes the rest.
        """
        ours = [BIN / "cellgate", "run"] if name == "run" else [BIN / f"cellgate-{name}"]
        with open(self.folder / f"{name}.log", "a") as log:
            self.processes[name] = subprocess.Popen(
                [*under, *(command or [*ours, "-c", self.config])], stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, **options)
        return self.processes[name]

    def start(self, *names, **options):
        """Starts each in turn, and waits for its line that begins "ready"."""
        for name in names:
            before = len(self.log(name))
            process = self.spawn(name, **options)
            ready = re.compile("^ready" if name == "run" else f"^cellgate-{name}: ready", re.M)
            wait_for(lambda: ready.search(self.log(name)[before:]) or process.poll() is not None,
                     f"{name} to be ready")
            assert process.poll() is None, self.log(name)
        return self

    def stop(self, name, how=signal.SIGTERM):
        """Returns its exit status."""
        process = self.processes.pop(name)
        # First, because at exit it would cancel the stop that LeakSanitizer waits for.
        if how != signal.SIGKILL:
            process.send_signal(signal.SIGCONT)
        process.send_signal(how)
        try:
            return process.wait(PATIENCE)
        finally:
            process.kill()

    def kill(self, name):
        self.stop(name, signal.SIGKILL)

    def log(self, name):
        path = self.folder / f"{name}.log"
        return path.read_text(errors="replace") if path.exists() else ""

    def expect(self, pattern):
        self.expected.append(re.compile(pattern))

    def cli(self, *arguments, **options):
        return run("cellgate", "-c", self.config, *arguments, **options)

    def show(self, what):
        return json.loads(self.cli("show", what, "--json").stdout)

    def sql(self, query, *parameters):
        uri = f"{self.database.as_uri()}?mode=ro"
        with closing(sqlite3.connect(uri, uri=True, timeout=PATIENCE)) as database:
            return database.execute(query, parameters).fetchall()

    def close(self):
        """Stops everything, and returns what nobody expected."""
        complaints = []
        for name in reversed(list(self.processes)):
            if (status := self.stop(name)) not in (0, -signal.SIGTERM):
                complaints.append(f"{name} ended with status {status}:\n{self.log(name)}")
        for cable in self.cables.values():
            cable.close()
        for path in self.folder.glob("*.log"):
            complaints += [f"{path}: {line}" for line in self.log(path.stem).splitlines()
                           if TROUBLE.search(line)
                           and not any(pattern.search(line) for pattern in self.expected)]
        return complaints
