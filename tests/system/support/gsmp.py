"""
A GSMP controller, written from the RFCs' diagrams. It has a method for each request:

    gsmp.add_branch((1, 0, 100), (2, 0, 200)).branches     the reply; a failure raises Refused
    gsmp.code.add_branch((1, 0, 1), (2, 0, 200)) == 19     the failure code, or 0
    gsmp.attempt.delete_branches(pairs).errors             the reply, even of a failure
    gsmp.reply(gsmp.start.port_config(1))                  send now, wait later
    gsmp.pipeline(gsmp.build.delete_tree(each) for each in labels)

The first three ask the switch for the port's session number. `start` and `build` use the last one
that they saw.
"""

import itertools
import os
import threading
import time
from collections import defaultdict
from functools import partial

from . import gsmp_wire as wire
from .gsmp_adjacency import ESTAB, KEEP, Adjacency, Hello
from .gsmp_links import TcpLink
from .gsmp_requests import Requests
from .gsmp_wire import ACK_ALL, CPLANE, FAILURE, MORE, V1, V2
from .machine import PATIENCE

# Far more often than the timer requires, so that a starved machine loses no adjacency.
HELLO_PERIOD = 0.25
_serials = itertools.count(1)


class Refused(AssertionError):
    def __init__(self, reply):
        super().__init__(f"message type {reply.type} failed with code {reply.code}")
        self.reply = reply
        self.code = reply.code


class Controller(Requests):
    """
    `link` is a TCP port on loopback or one of gsmp_links. `name` is written as a MAC address.
    Only CPlane has `partition` and `pflag`. With `beating` false, no periodic ACK is sent.
    """

    def __init__(self, link, dialect=V2, name=None, partition=None, pflag=KEEP, timer=200):
        super().__init__(dialect, self.session, self.call)
        self.attempt = Requests(dialect, self.session, partial(self.call, check=False))
        self.code = Requests(dialect, self.session, lambda each: self.call(each, check=False).code)
        self.start = Requests(dialect, self._known_session, lambda each: self.send(each)[0])
        self.build = Requests(dialect, self._known_session, lambda each: each)

        self.link = TcpLink(link) if isinstance(link, int) else link
        name = name or f"02:00:00:01:{next(_serials).to_bytes(2).hex(':')}"
        name = self.link.name or bytes.fromhex(name.replace(":", ""))
        self.name = name.hex(":")
        self.adjacency = Adjacency(dialect, name, timer, partition, pflag)
        self.beating = True
        self.closed = False
        self.hellos, self.events, self.answered = [], [], []
        self.replies = defaultdict(list)  # by transaction, until they are taken

        self._sessions = {}
        self._transactions = itertools.count(1)
        self._fault = None
        self._alarm = os.eventfd(0)
        self._changed = threading.Condition()
        self._sending = threading.Lock()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def instances(self):
        return self.adjacency.us.instance, self.adjacency.peer.instance

    def _say(self, hello):
        """Gives way to a flood of requests, which can end only while this thread reads."""
        if hello and self._sending.acquire(timeout=HELLO_PERIOD):
            try:
                if self.link.writable():
                    self.link.send(hello.encode())
            finally:
                self._sending.release()

    def _hear(self, raw):
        if raw[1] == wire.ADJACENCY:
            self.hellos.append(Hello.decode(raw, self.dialect))
            self._say(self.adjacency.hear(self.hellos[-1]))
        elif self.adjacency.state == ESTAB:
            message = wire.decode(self.dialect, raw)
            assert len(raw) <= (1500 if self.dialect == V1 else 1492), "over the MTU"
            if message.type in wire.EVENTS and not message.result:
                self.events.append(wire.event(message))
            else:
                self.replies[message.transaction].append(message)
                self.answered.append(message.transaction)

    def _run(self):
        due = 0
        try:
            while not self.closed:
                if time.monotonic() >= due:
                    due = time.monotonic() + HELLO_PERIOD
                    self._say(self.beating and self.adjacency.hello())
                ready = self.link.ready(max(due - time.monotonic(), 0), self._alarm)
                if ready and (raw := self.link.receive(self.instances)):
                    with self._changed:
                        self._hear(raw)
                        self._changed.notify_all()
        except (EOFError, ConnectionError):
            pass
        except Exception as fault:
            self._fault = fault
        with self._changed:
            self.closed = True
            self._changed.notify_all()

    def wait(self, condition, what):
        """Returns the first true value of condition(), which is tried after each message."""
        with self._changed:
            self._changed.wait_for(lambda: condition() or self.closed, PATIENCE)
            if self._fault:
                raise self._fault
            value = condition()
        assert value, f"{'the link closed' if self.closed else 'gave up'} waiting for {what}"
        return value

    def synchronise(self, resets=0):
        """Waits for an adjacency, after the link has been reset that many times."""
        self.wait(lambda: self.adjacency.state == ESTAB and self.adjacency.resets >= resets,
                  "an adjacency")
        return self

    def wait_closed(self):
        return self.wait(lambda: self.closed, "the link to close")

    def release(self):
        """Stops reading and sending, and returns the link, still open."""
        self.closed = True
        if self._alarm is not None:
            os.eventfd_write(self._alarm, 1)
            self._thread.join()
            os.close(self._alarm)
            self._alarm = None
        if self._fault:
            raise self._fault
        return self.link

    def close(self):
        self.release().close()

    def encode(self, request, result=ACK_ALL):
        """The request's new transaction identifier, and its bytes."""
        transaction = next(self._transactions)
        return transaction, wire.encode(self.dialect, *request, transaction, result,
                                        self.adjacency.partition)

    def send_raw(self, *messages):
        with self._sending:
            self.link.send(*messages, instances=self.instances)

    def send(self, *requests, result=ACK_ALL):
        """Returns their transaction identifiers."""
        encoded = [self.encode(request, result) for request in requests]
        self.send_raw(*(raw for _, raw in encoded))
        return [transaction for transaction, _ in encoded]

    def messages(self, transaction):
        """Takes a reply's messages, up to the first whose Result is not More, unparsed."""
        def whole():
            parts = self.replies.get(transaction, [])
            return next((at + 1 for at, part in enumerate(parts) if part.result != MORE), 0)
        count = self.wait(whole, f"the reply to transaction {transaction}")
        with self._changed:
            parts = self.replies.pop(transaction)
            if parts[count:]:
                self.replies[transaction] = parts[count:]
        return parts[:count]

    def reply(self, transaction, check=True):
        """The last message's fields. `parts` has every message's."""
        parts = [wire.fields(self.dialect, each) for each in self.messages(transaction)]
        for part in parts:
            assert part.version == wire.version(self.dialect)
            assert part.result in (wire.SUCCESS, FAILURE, MORE)
            assert bool(part.code) == (part.result == FAILURE)
            assert self.dialect != CPLANE or int.from_bytes(part.raw[10:12]) == len(part.raw)
        reply = type(parts[-1])(**vars(parts[-1]), parts=parts)
        if hasattr(reply, "session"):
            self._sessions[reply.port] = reply.session
        if check and reply.code:
            raise Refused(reply)
        return reply

    def call(self, request, check=True):
        return self.reply(*self.send(request), check)

    def pipeline(self, requests, check=True):
        """Sends them all without waiting, then returns their replies."""
        return [self.reply(transaction, check) for transaction in self.send(*requests)]

    def session(self, port):
        """A port's session number now, or 0 if there is no such port."""
        return getattr(self.attempt.port_config(port), "session", 0)

    def _known_session(self, port):
        if port not in self._sessions:
            self._sessions[port] = self.session(port)
        return self._sessions[port]

    def event(self):
        """Waits for the next event, and takes it."""
        self.wait(lambda: self.events, "an event")
        return self.events.pop(0)

    def ports(self):
        """Every port's record, by number."""
        transaction = self.start.all_ports()
        self.switch_config()  # Version 1.1 does not mark the last message, so wait for a later one.
        records = []
        while transaction in self.replies:
            records += [each for part in self.reply(transaction).parts for each in part.ports]
        self._sessions.update((each.port, each.session) for each in records)
        return {each.port: each for each in records}

    def connections(self, port, *label):
        """{input: {outputs}} from Report Connection State."""
        reply = self.attempt.report(port, *label)
        if reply.code not in (0, 16):
            raise Refused(reply)
        found = defaultdict(set)
        for part in [] if reply.code else reply.parts:
            for record in part.records:
                found[record.label].update(record.branches)
        return dict(found)
