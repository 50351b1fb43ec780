"""Every GSMP request. A channel is (port, VPI, VCI), a path (port, VPI), and flags are letters."""

import struct
from collections import namedtuple

from . import gsmp_wire as wire
from .gsmp_wire import CPLANE, NO_CLASS, NO_REGULATOR, NO_SCHEDULER, V1, bits, word

Request = namedtuple("Request", "type body")


def policer(increment1=0, limit1=0, increment2=0, limit2=0, flags=""):
    """UPC Parameters. Flags: C (all cells), A (tag)."""
    return struct.pack("!4I3xB", increment1, limit1, increment2, limit2, bits(flags, "CA", 8))


def _labels(*labels, flags=0):
    return b"".join(struct.pack("!II", label[0], word(label, 0 if index else flags))
                    for index, label in enumerate(labels))


def _is_path(label):
    return len(label) == 2


class Requests:
    """
    Builds each request and returns submit(request). Without a `session`, a request gets
    session_of(port).
    """

    def __init__(self, dialect, session_of, submit):
        self.dialect = dialect
        self._session_of = session_of
        self._submit = submit

    def request(self, kind, body=b""):
        return self._submit(Request(kind, body))

    def _session(self, port, session):
        return struct.pack("!I", self._session_of(port) if session is None else session)

    def _on_port(self, kind, port, session, rest):
        return self.request(kind, struct.pack("!I", port) + self._session(port, session) + rest)

    def _connection(self, kind, labels, session, service=0, flags="", count=0, low_bits=0):
        if self.dialect == CPLANE:
            qms = 1 if "Q" in flags else 3 if service >= 0x100 else 0
            field = qms << 14 | bits(flags.replace("Q", ""), "..MB", 16) | low_bits
            body = struct.pack("!HH", field, 4) + _labels(*labels) + struct.pack("!I", service)
        else:
            body = _labels(*labels, flags=bits(flags, "MQBC", 4))
            body += struct.pack("!HH", count, service)
        return self.request(kind, self._session(labels[0][0], session) + body)

    def add_branch(self, source, to, service=0, flags="", session=None):
        """`service` is a priority, a scheduler or, with Q, a profile. Flags: M, Q, B, C."""
        kind = wire.ADD_PATH if _is_path(source) else wire.ADD_BRANCH
        return self._connection(kind, [source, to], session, service, flags)

    def move_branch(self, source, old, new, service=0, flags="", session=None):
        kind = wire.MOVE_PATH if _is_path(source) else wire.MOVE_BRANCH
        return self._connection(kind, [source, old, new], session, service, flags)

    def delete_tree(self, source, session=None):
        return self._connection(wire.DELETE_TREE, [source, (0, 0)], session)

    def verify_tree(self, source, count, session=None):
        return self._connection(wire.VERIFY_TREE, [source, (0, 0)], session, count=count)

    def delete_all(self, port, direction=0, session=None):
        """Only CPlane has a direction: 0 arriving, 1 leaving, 2 both."""
        return self._connection(wire.DELETE_ALL, [(port, 0), (0, 0)], session, low_bits=direction)

    def delete_branch(self, source, to, session=None):
        if self.dialect == V1:
            return self._connection(wire.DELETE_BRANCHES, [source, to], session)
        return self.delete_branches([(source, to, session)])

    def delete_branches(self, elements):
        """Each is (source, to) or (source, to, session). The reply has `errors`."""
        return self.request(wire.DELETE_BRANCHES, struct.pack("!2xH", len(elements)) + b"".join(
            self._session(source[0], session[0] if session else None) + _labels(source, to)
            for source, to, *session in elements))

    def manage_port(self, port, function, event_flags="", duration=0, rate=0, session=None):
        rest = struct.pack("!4xBBH", bits(event_flags, "UDINZ", 8), duration, function)
        rest += b"" if self.dialect == V1 else struct.pack("!I", rate)
        return self._on_port(wire.PORT_MANAGEMENT, port, session, rest)

    def bring_up(self, port, session=None):
        return self.manage_port(port, wire.BRING_UP, session=session)

    def take_down(self, port, session=None):
        return self.manage_port(port, wire.TAKE_DOWN, session=session)

    def loop_back(self, port, function, duration=255, session=None):
        return self.manage_port(port, function, duration=duration, session=session)

    def reset_port(self, port, session=None):
        return self.manage_port(port, wire.RESET_INPUT_PORT, session=session)

    def reset_event_flags(self, port, flags="UDINZ", session=None):
        return self.manage_port(port, wire.RESET_EVENT_FLAGS, flags, session=session)

    def set_rate(self, port, rate, session=None):
        return self.manage_port(port, wire.SET_RATE, rate=rate, session=session)

    def label_range(self, port, flags="", vpis=(0, 0), vcis=(0, 0), session=None):
        """Flags: Q (query), V (the VPIs)."""
        rest = struct.pack("!4H4x", bits(flags, "QV", 16) | vpis[0], vpis[1], *vcis)
        return self._on_port(wire.LABEL_RANGE, port, session, rest)

    def activity(self, *labels):
        records = [struct.pack("!2xH", 4) + _labels(label) + bytes(16) if self.dialect == CPLANE
                   else _labels(label) + bytes(8) for label in labels]
        return self.request(wire.ACTIVITY, struct.pack("!H2x", len(labels)) + b"".join(records))

    def _statistics(self, kind, label, qos_class=0):
        if self.dialect == CPLANE:
            return self.request(kind, struct.pack("!2xHII", 4, label[0], qos_class or word(label)))
        class_word = b"" if self.dialect == V1 else struct.pack("!I", qos_class)
        return self.request(kind, _labels(label) + class_word)

    def port_statistics(self, port):
        """The reply has wire.COUNTERS."""
        return self._statistics(wire.PORT_STATISTICS, (port, 0))

    def connection_statistics(self, source):
        return self._statistics(wire.CONNECTION_STATISTICS, source)

    def class_statistics(self, port, qos_class):
        return self._statistics(wire.CLASS_STATISTICS, (port, 0), qos_class)

    def report(self, port, *label):
        """Report Connection State, of a port, a VPI or one channel."""
        flags = bits(["A", "V", ""][len(label)], "AV", 4)
        return self.request(wire.REPORT, _labels((port, *(label or [0])), flags=flags))

    def switch_config(self):
        return self.request(wire.SWITCH_CONFIG, bytes(4))

    def port_config(self, port):
        return self.request(wire.PORT_CONFIG, struct.pack("!I", port))

    def all_ports(self):
        return self.request(wire.ALL_PORTS, bytes(4))

    def qos_config(self, port):
        return self.request(wire.QOS_CONFIG, struct.pack("!I", port))

    def scheduler(self, port, scheduler, priority=0, weight=0, flags="", size=0, threshold=0,
                  session=None):
        """Scheduler Establishment. Flags: D, F, M, W."""
        rest = struct.pack("!HH2xBBII", scheduler, weight, bits(flags, "DFMW", 8), priority, size,
                           threshold)
        return self._on_port(wire.SCHEDULER, port, session, rest)

    def qos_class(self, port, qos_class, regulator=NO_REGULATOR, increment=0, limit=0, excess="",
                  weight=0, scheduler=NO_SCHEDULER, excess_scheduler=NO_SCHEDULER, out_port=0,
                  upc=policer(), session=None):
        """QoS Class Establishment. Excess actions: T, D, S."""
        rest = struct.pack("!IBBHHHI20sII", qos_class, regulator, bits(excess, "TDS", 8), weight,
                           scheduler, excess_scheduler, out_port, upc, increment, limit)
        return self._on_port(wire.QOS_CLASS, port, session, rest)

    def qos_release(self, port, scheduler=NO_SCHEDULER, qos_class=0, session=None):
        rest = struct.pack("!2xHI", scheduler, qos_class)
        return self._on_port(wire.QOS_RELEASE, port, session, rest)

    def qos_branch(self, source, to, scheduler=0, qos_class=NO_CLASS, regulator=NO_REGULATOR,
                   increment=0, limit=0, excess="", weight=0, excess_scheduler=NO_SCHEDULER,
                   upc=policer(), flags="", session=None):
        """QoS Connection Management. Flags: M, B, C, S (selective discard), A (all branches)."""
        own = {flag for flag in flags if flag in "SA"}
        body = _labels(source, to, flags=bits(set(flags) - own, "MQBC", 4))
        body += struct.pack("!2xHIBBHBxH20sII", scheduler, qos_class, regulator,
                            bits(excess, "TDS", 8), weight, bits(own, "SA", 8), excess_scheduler,
                            upc, increment, limit)
        kind = wire.QOS_PATH if _is_path(source) else wire.QOS_BRANCH
        return self.request(kind, self._session(source[0], session) + body)
