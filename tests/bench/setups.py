"""A GSMP controller that sends ready-made requests as fast as a window allows."""

import random
import socket
import struct
import time

from support.gsmp import Controller
from support.gsmp_links import tcp_frame
from support.gsmp_requests import policer

PER_VPI, VPI_STEP = 60000, 100  # as in loopback.h
ADJACENCY, ADJACENCY_SIZE, SUCCESS = 10, 36, 3
WEIGHTED_ROOM = 0x100


def channels(count, first=0):
    """The VPI and VCI of each channel on arrival, then on leaving."""
    return [(1 + i // PER_VPI, 32 + i % PER_VPI, 1 + i // PER_VPI + VPI_STEP, 32 + i % PER_VPI)
            for i in range(first, first + count)]


def scattered(count, seed):
    """Labels drawn from the whole default range, each way."""
    draw = random.Random(seed)
    ends = [[divmod(n, 65504) for n in draw.sample(range(256 * 65504), count)] for _ in range(2)]
    return [(a, 32 + b, c, 32 + d) for (a, b), (c, d) in zip(*ends)]


class Loader:
    """Use `controller` for single requests, then the rest, which take over its link."""

    def __init__(self, switch):
        self.controller = Controller(switch.gsmp_port).synchronise()
        self.sessions = {port: record.session for port, record in self.controller.ports().items()}
        self.link = None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.controller.close()

    def requests(self, labels, port=1, qos=False):
        """Add Branch from a port to the next, or the same policed by two GCRAs and weighted."""
        ends, build = ((port, 0, 32), (port + 1, 0, 32)), self.controller.build
        if qos:
            model = build.qos_branch(*ends, WEIGHTED_ROOM, weight=1, session=self.sessions[port],
                                     upc=policer(100, 10**9, 200, 10**9))
        else:
            model = build.add_branch(*ends, session=self.sessions[port])
        framed = tcp_frame(self.controller.encode(model)[1])
        head, tail, pack = framed[:16], framed[32:], struct.Struct("!IHHIHH").pack
        return [head + pack(port, a, b, port + 1, c, d) + tail for a, b, c, d in labels]

    def _socket(self):
        self.link = self.link or self.controller.release().socket
        self.link.settimeout(None)
        return self.link

    def _count_replies(self, data, size):
        """Takes the whole messages off the front of data. Each reply must be a success."""
        count = 0
        while len(data) >= min(size, ADJACENCY_SIZE):
            if data[5] == ADJACENCY and len(data) >= ADJACENCY_SIZE:
                del data[:ADJACENCY_SIZE]
                continue
            kinds = data[5:len(data) // size * size:size]
            run = kinds.find(ADJACENCY) if ADJACENCY in kinds else len(kinds)
            if not run:
                break
            assert data[6:run * size:size].count(SUCCESS) == run, "a setup was refused"
            del data[:run * size]
            count += run
        return count

    def pipeline(self, requests, window=1024):
        """Returns the seconds that they took."""
        link, data, size = self._socket(), bytearray(), len(requests[0])
        stream, sent, answered = memoryview(b"".join(requests)), 0, 0
        start = time.perf_counter()
        while answered < len(requests):
            allowed = min(answered + window, len(requests))
            link.sendall(stream[sent * size:allowed * size])
            sent = allowed
            more = link.recv(1 << 20)
            assert more, "the switch closed the link"
            data += more
            answered += self._count_replies(data, size)
        return time.perf_counter() - start

    def singly(self, requests):
        """The seconds that each took."""
        link, taken = self._socket(), []
        for request in requests:
            start = time.perf_counter()
            link.send(request)
            while (reply := link.recv(len(request), socket.MSG_WAITALL))[5] == ADJACENCY:
                pass
            taken.append(time.perf_counter() - start)
            assert reply[6] == SUCCESS
        return taken

    def steadily(self, requests, rate, stop):
        """Sends at a rate until the event is set, and returns the rate that it reached."""
        step, done, start = rate // 100, 0, time.perf_counter()
        while done < len(requests) and not stop.wait(start + done / rate - time.perf_counter()):
            due = int((time.perf_counter() - start) * rate) + step
            self.pipeline(requests[done:due])
            done = due
        return done / (time.perf_counter() - start)


def load(switch, labels, port=1, qos=False):
    """Makes the connections, and returns how many it made each second."""
    with Loader(switch) as loader:
        if qos:
            loader.controller.scheduler(port + 1, WEIGHTED_ROOM, flags="W")
        return len(labels) / loader.pipeline(loader.requests(labels, port, qos))
