"""The master's end of the adjacency protocol: RFC 2297 section 10, and CPlane's partition words."""

import random
import struct
from collections import namedtuple

from .gsmp_wire import ADJACENCY, CPLANE, V1, version

SYN, SYNACK, ACK, RSTACK = range(1, 5)
SYNSENT, SYNRCVD, ESTAB = "SYNSENT", "SYNRCVD", "ESTAB"
CLEAR, KEEP = 1, 2

End = namedtuple("End", "name port instance")
NOBODY = End(bytes(6), 0, 0)


class Hello(namedtuple("Hello", "version timer master code sender receiver ptype pflag partition",
                       defaults=[0, 0, 0])):
    """An adjacency message. The last three fields are CPlane's."""

    LAYOUT = "!4B6s6s4I"

    def encode(self):
        return struct.pack(
            self.LAYOUT, self.version, ADJACENCY, self.timer, self.master << 7 | self.code,
            self.sender.name, self.receiver.name, self.sender.port, self.receiver.port,
            self.ptype << 28 | self.pflag << 24 | self.sender.instance,
            self.partition << 24 | self.receiver.instance)

    @classmethod
    def decode(cls, raw, dialect=None):
        number, kind, timer, code, *ends = struct.unpack(cls.LAYOUT, raw)
        assert kind == ADJACENCY
        partition_words = []
        if dialect == CPLANE:
            partition_words = ends[4] >> 28, ends[4] >> 24 & 15, ends[5] >> 24
            ends[4:] = (each & 0xFFFFFF for each in ends[4:])
        return cls(number, timer, code >> 7, code & 0x7F, End(*ends[0::2]), End(*ends[1::2]),
                   *partition_words)


class Adjacency:
    """Does no I/O: hello() and hear() return what to send."""

    def __init__(self, dialect, name, timer, partition, pflag):
        self.dialect = dialect
        self.timer = 0 if dialect == V1 else timer
        self.partition = partition or 0
        self.words = (int(partition is not None), pflag) if dialect == CPLANE else (0, 0)
        self.us = End(name, 1, random.randrange(1, 1 << 23))
        self.peer = NOBODY
        self.state = SYNSENT
        self.resets = 0

    def reset(self):
        self.us = self.us._replace(instance=self.us.instance + 1)
        self.peer = NOBODY
        self.state = SYNSENT
        self.resets += 1
        return self.hello()

    def hello(self, code=None):
        code = code or {SYNSENT: SYN, SYNRCVD: SYNACK, ESTAB: ACK}[self.state]
        return Hello(version(self.dialect), self.timer, code == SYN and self.dialect != V1, code,
                     self.us, self.peer, *self.words, self.partition)

    def hear(self, heard):
        if heard.version > version(self.dialect):
            return None
        to_us, from_peer = heard.receiver == self.us, heard.sender == self.peer
        if heard.code == RSTACK:
            known = heard.sender.instance == self.peer.instance and self.state != SYNSENT
            return self.reset() if known and to_us else None
        if self.state == ESTAB and heard.code != ACK:
            return self.hello()
        if heard.code == SYN:
            return self._hear_syn(heard)
        if not to_us or (heard.code == ACK and not from_peer):
            return self.hello(RSTACK)._replace(sender=heard.receiver, receiver=heard.sender)
        if self.state == ESTAB:
            return None
        self.peer, self.state = heard.sender, ESTAB
        if not self.words[0]:
            self.partition = heard.partition
        return self.hello()

    def _hear_syn(self, heard):
        assert not heard.master, "the switch claims to be a master"
        if self.dialect != CPLANE:  # There, only our own SYN can choose a partition.
            self.peer, self.state = heard.sender, SYNRCVD
        return self.hello()
