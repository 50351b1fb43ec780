"""A real snmpd and snmptrapd for a switch, and a manager made of the real snmp tools."""

import os
import re
import shutil
from collections import namedtuple

import pytest

from .machine import BUILD, free_port, run, wait_for

BASE = 1000000  # ifIndex less the port's number
NAMES = ["-M", BUILD / "mibs", "-m", "ALL"]
V3 = ["-v3", "-l", "authPriv", "-u", "operator", "-a", "SHA", "-A", "authentic1",
      "-x", "AES", "-X", "private123"]
BINDING = re.compile(r"(\S+) = (?:([\w-]+): ?)?(.*)", re.S)
SYS_DESCR = ".1.3.6.1.2.1.1.1.0"
ABSENT = ("No Such", "No more variables")

Trap = namedtuple("Trap", "name values")


class Refused(Exception):
    """A SET's error-status, and the variable that it was laid on."""

    def __init__(self, output):
        super().__init__(output)
        self.error = re.search(r"Reason: \(?(\w+)", output)[1]
        self.variable = re.search(r"Failed object: (\S+)", output)[1]


def system_program(name):
    return shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")


def index(*parts):
    """The index of labels such as (1, 0, 100) and plain numbers, with ports as their ifIndex."""
    arcs = [(BASE + part[0], *part[1:]) if isinstance(part, tuple) else (part,) for part in parts]
    return ".".join(str(arc) for part in arcs for arc in part)


def _decode(kind, text):
    """Numbers as int, enumerations as their word, octets as bytes, and None for no instance."""
    text = text.rstrip("\n")
    if not kind and text.startswith(ABSENT):
        return None
    if kind == "Timeticks":
        return int(re.match(r"\((\d+)\)", text)[1])
    if kind in ("INTEGER", "Gauge32", "Counter32", "Counter64"):
        return text.split("(")[0] if "(" in text else int(text)
    if kind in ("Hex-STRING", "BITS"):
        return bytes.fromhex(re.match(r"(?:[0-9A-F]{2}\s*)*", text)[0])
    return text.strip('"')


def _bindings(lines):
    matches = filter(None, map(BINDING.fullmatch, lines))
    return {match[1]: _decode(match[2], match[3]) for match in matches}


class Manager:
    """Variables go by name, as in "ifName.1000001". `access` is the version and credentials."""

    def __init__(self, port, folder, access=("-v2c", "-c", "private")):
        self.port = port
        self.address = f"127.0.0.1:{port}"
        self.folder = folder
        self.access = list(access)
        self.environment = {**os.environ, "MIBS": "", "SNMPCONFPATH": str(folder / "none"),
                            "SNMP_PERSISTENT_DIR": str(folder / "snmp-state")}

    def using(self, *access):
        return Manager(self.port, self.folder, access)

    def tool(self, program, *arguments, options=("-Osb",), status=0):
        return run(program, *NAMES, *self.access, "-t", 20, "-r", 0, *options, self.address,
                   *arguments, env=self.environment, status=status)

    def read(self, program, *arguments, options=("-Osb",)):
        """The tool's output. It asks again after genErr, which says that the fabric was busy."""
        def answer():
            done = self.tool(program, *arguments, options=options, status=None)
            return "genError" not in done.stderr and done

        done = wait_for(answer, "an answer other than genErr")
        assert not done.returncode, done.stderr
        return done.stdout

    def get(self, *names):
        """One value for one name, and otherwise a list."""
        output = self.read("snmpget", *names, options=("-Osb", "-Ir"))
        values = list(_bindings(output.splitlines()).values())
        return values[0] if len(names) == 1 else values

    def next(self, name):
        output = self.read("snmpgetnext", name, options=("-Osb", "-Ir"))
        return next(iter(_bindings(output.splitlines())))

    def walk(self, root):
        program = "snmpwalk" if "-v1" in self.access else "snmpbulkwalk"
        found = _bindings(self.read(program, root).splitlines())
        return {name: value for name, value in found.items() if value is not None}

    def column(self, name):
        """Its values by index."""
        return {key.split(".", 1)[1]: value for key, value in self.walk(name).items()}

    def set(self, values):
        """A value is one that the names module can type, or a pair such as ("i", 7)."""
        arguments = [part for name, value in values.items()
                     for part in (name, *(value if isinstance(value, tuple) else ("=", value)))]
        typed = any(isinstance(value, tuple) for value in values.values())
        done = self.tool("snmpset", *arguments, status=None,
                         options=("-Osb", "-Ir", "--") if typed else ("-Osb", "--"))
        if done.returncode:
            assert "Reason:" in done.stderr, done.stderr
            raise Refused(done.stderr)

    def refusal(self, values):
        with pytest.raises(Refused) as caught:
            self.set(values)
        return caught.value.error

    def answers(self):
        """Whether the agent answers soon. One that is still starting loses a request for good."""
        done = run("snmpget", *self.access, "-t", 0.2, "-r", 0, self.address, SYS_DESCR,
                   env=self.environment, status=None)
        return done.returncode == 0

    def wait(self, name, value):
        wait_for(self.answers, "snmpd to answer")
        wait_for(lambda: self.get(name) == value, f"{name} to be {value}")


class Snmpd(Manager):
    """An snmpd that a switch's subagent will join. The switch stops it, as one of its processes."""

    def __init__(self, switch, lines=None):
        super().__init__(free_port(), switch.folder)
        self.switch = switch
        self.trap_port = free_port()
        self.socket = switch.folder / "master"
        self.lines = lines or [
            "master agentx", "agentXTimeout 10", "dontLogTCPWrappersConnects yes",
            "rocommunity public", "rwcommunity private",
            "createUser operator SHA authentic1 AES private123", "rwuser operator priv",
            f"trap2sink 127.0.0.1:{self.trap_port} public"]
        self.serve(switch)

    def serve(self, switch, **keys):
        switch.sections["snmp"] = {"agentx": self.socket, **keys}
        switch.write()

    def _start(self, name, lines, *arguments):
        (self.folder / f"{name}.conf").write_text("\n".join(lines) + "\n")
        before = len(self.switch.log(name))
        process = self.switch.spawn(
            name, [system_program(name), "-f", "-Le", "-C", "-c", f"{name}.conf", *arguments],
            cwd=self.folder, env=self.environment)
        wait_for(lambda: "NET-SNMP version" in self.switch.log(name)[before:]
                 or process.poll() is not None, f"{name} to start")
        assert process.poll() is None, self.switch.log(name)
        return self

    def start(self):
        return self._start("snmpd", self.lines, "-r", "-I", "-smux", "-x", "unix:master",
                           f"udp:{self.address}")

    def start_and_await_subagent(self):
        """A running subagent registers its objects one by one, and then says that it is ready."""
        before = len(self.switch.log("agentx"))
        self.start()
        wait_for(lambda: "ready" in self.switch.log("agentx")[before:], "the subagent to join")
        return self

    def start_trap_receiver(self, lines=("disableAuthorization yes",)):
        return self._start("snmptrapd", lines, *NAMES, "-X", "-Osb", "-n",
                           "-F", r"trap\t%v\n", f"udp:127.0.0.1:{self.trap_port}")

    def traps(self, *names):
        """Those received so far that have one of these names."""
        lines = re.findall(r"^trap\t(.*)\n", self.switch.log("snmptrapd"), re.M)
        every = [_bindings(line.split("\t")) for line in lines]
        return [Trap(values["snmpTrapOID.0"], values) for values in every
                if values["snmpTrapOID.0"] in names]

    def trap(self, name):
        """Waits for the first with this name."""
        return wait_for(lambda: self.traps(name), f"a {name} trap")[0].values
