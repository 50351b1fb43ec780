"""Runs gsmpctl, and plays a simple switch for it where the real one cannot show something."""

import json
import socket
import struct
import threading

from . import gsmp_wire as wire
from .gsmp_adjacency import ACK, SYN, SYNACK, End, Hello
from .gsmp_links import TcpLink
from .gsmp_wire import CPLANE, V1, V2
from .machine import BIN, PATIENCE, run

SESSION, SCALING_FACTOR = 0x5E551011, 353_000_000


def listener(dialect, **link):
    """The section of a switch whose main listener speaks the dialect, by TCP or on that link."""
    return {"gsmp main": {**({"tcp": None, **link} if link else {}),
                          "dialect": CPLANE if dialect == CPLANE else "ipsilon"}}


class Gsmpctl:
    """`place` is a TCP port on loopback, or the options that name another link."""

    def __init__(self, place, *options, under=()):
        place = ["--tcp", f"127.0.0.1:{place}"] if isinstance(place, int) else place
        self.command = [*under, BIN / "gsmpctl", "--timeout", PATIENCE, *place, *options]

    def __call__(self, words, *more, **options):
        return run(*self.command, *words.split(), *more, **options)

    def json(self, words, **options):
        return json.loads(self(words, "--json", **options).stdout)

    def one(self, words, **options):
        (row,) = self.json(words, **options)
        return row

    def fails(self, words, status=1, **options):
        """What it says on standard error."""
        done = self(words, status=status, **options)
        assert not done.stdout
        return done.stderr

    def script(self, lines, *more, **options):
        return self("run", *more, input="\n".join(lines), **options)


class MockSwitch(TcpLink):
    """
    Serves one controller. It keeps the requests that are not questions about ports, and grants
    them all. answer() may be replaced.
    """

    def __init__(self, dialect=V2):
        self.dialect = dialect
        self.requests = []
        self.connected = False
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *exception):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.thread.join()
        self.listener.close()

    def _serve(self):
        try:
            self.socket, _ = self.listener.accept()
            self.connected = True
            with self.socket:
                self.greet()
                while raw := self.receive():
                    hello = raw[1] == wire.ADJACENCY
                    self.send(*(self._hear(raw) if hello else
                                self.answer(wire.decode(self.dialect, raw))))
        except (EOFError, OSError):
            pass

    def _hello(self, code, peer):
        return Hello(wire.version(self.dialect), 0 if self.dialect == V1 else 255, 0, code,
                     End(bytes([2, 0, 0, 0, 0, 9]), 1, 9), peer).encode()

    def greet(self):
        self.send(self._hello(SYN, End(bytes(6), 0, 0)))

    def _hear(self, raw):
        hello = Hello.decode(raw, self.dialect)
        code = {SYN: SYNACK, SYNACK: ACK}.get(hello.code)
        understood = hello.version <= wire.version(self.dialect)
        return [self._hello(code, hello.sender)] if code and understood else []

    def reply(self, request, body=None, result=wire.SUCCESS):
        return wire.encode(self.dialect, request.type, request.body if body is None else body,
                           request.transaction, result)

    def answer(self, request):
        if request.type == wire.PORT_CONFIG:
            rest = bytes({V1: 16, V2: 24, CPLANE: 32}[self.dialect])
            return [self.reply(request, request.body + struct.pack("!I", SESSION) + rest)]
        if request.type == wire.QOS_CONFIG:
            return [self.reply(request, bytes(36) + struct.pack("!I", SCALING_FACTOR))]
        if request.type == wire.SWITCH_CONFIG:
            return [self.reply(request, bytes(12))]
        self.requests.append(request)
        return [] if request.result == wire.NO_SUCCESS_ACK else [self.reply(request)]
