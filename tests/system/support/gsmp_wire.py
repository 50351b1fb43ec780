"""GSMP's numbers, headers and replies, from the diagrams of RFC 2297, RFC 1987 and CPlane."""

import struct
from collections import namedtuple
from types import SimpleNamespace

V1, V2, CPLANE = DIALECTS = "1.1", "2.0", "cplane"

ADJACENCY = 10
ADD_BRANCH, DELETE_BRANCHES, DELETE_TREE, VERIFY_TREE, DELETE_ALL = range(16, 21)
MOVE_BRANCH, ADD_PATH, MOVE_PATH = 22, 26, 27
PORT_MANAGEMENT, LABEL_RANGE = 32, 33
ACTIVITY, PORT_STATISTICS, CONNECTION_STATISTICS, CLASS_STATISTICS, REPORT = range(48, 53)
SWITCH_CONFIG, PORT_CONFIG, ALL_PORTS = range(64, 67)
PORT_UP, PORT_DOWN, INVALID_LABEL, NEW_PORT, DEAD_PORT = EVENTS = range(80, 85)
QOS_CONFIG, SCHEDULER, QOS_CLASS, QOS_RELEASE, QOS_BRANCH, QOS_PATH = range(96, 102)

NO_SUCCESS_ACK, ACK_ALL, SUCCESS, FAILURE, MORE = range(1, 6)
(BRING_UP, TAKE_DOWN, INTERNAL_LOOPBACK, EXTERNAL_LOOPBACK, BOTHWAY_LOOPBACK,
 RESET_INPUT_PORT, RESET_EVENT_FLAGS, SET_RATE) = range(1, 9)
AVAILABLE, UNAVAILABLE = 1, 2  # A loopback's status is its function's number.
LINE_UP, LINE_DOWN, LINE_TEST = 1, 2, 3
NO_REGULATOR, POLICING, SHAPING = 1, 2, 3
NO_SCHEDULER, NO_CLASS = 0xFFFF, 0xFFFFFFFF

COUNTERS = ("in_cells in_frames in_cell_discards in_frame_discards hec_errors invalid_labels "
            "out_cells out_frames out_cell_discards out_frame_discards")

# `pdu` is CPlane's I flag and PDU Number. It and `partition` are None in the other dialects.
Message = namedtuple("Message", "version type result code partition transaction pdu body raw")
Event = namedtuple("Event", "type port session sequence vpi vci")
Activity = namedtuple("Activity", "label flags count out_count", defaults=[None])
Range = namedtuple("Range", "flags inputs outputs")  # Each side is (min, max[, min VCI, max VCI]).


def version(dialect):
    return 1 if dialect == V1 else 2


def bits(given, names, width):
    """The flags named in `given`, in a field whose bits are `names` from the top."""
    return sum(1 << (width - 1 - names.index(name)) for name in given)


def letters(field, names, width):
    assert not field & ((1 << (width - len(names))) - 1), f"unused bits are set in {field:#x}"
    return "".join(name for name in names if field & bits(name, names, width))


def word(label, flags=0):
    """The word that holds four flags, a VPI and a VCI. A path is (port, VPI)."""
    return flags << 28 | label[1] << 16 | (label[2] if len(label) > 2 else 0)


def label_of(port, label_word, path=False):
    label = port, label_word >> 16 & 0xFFF, label_word & 0xFFFF
    assert not (path and label[2]), "a path has no VCI"
    return label[:2] if path else label


def encode(dialect, kind, body, transaction, result=ACK_ALL, partition=0):
    if dialect == CPLANE:
        return struct.pack("!4BIHH", 2, kind, result, 0, partition << 24 | transaction,
                           0x8001, 12 + len(body)) + body
    return struct.pack("!4BI", version(dialect), kind, result, 0, transaction) + body


def decode(dialect, raw):
    *first, transaction = struct.unpack_from("!4BI", raw)
    if dialect != CPLANE:
        return Message(*first, None, transaction, None, raw[8:], raw)
    pdu, _ = struct.unpack_from("!HH", raw, 8)
    return Message(*first, transaction >> 24, transaction & 0xFFFFFF, pdu, raw[12:], raw)


class Reader:
    """Takes a body apart, field by field."""

    def __init__(self, data):
        self.rest = data

    def take(self, layout):
        size = struct.calcsize("!" + layout)
        values, self.rest = struct.unpack("!" + layout, self.rest[:size]), self.rest[size:]
        return values

    def named(self, layout, names):
        return dict(zip(names.split(), self.take(layout), strict=True))


def event(message):
    assert (message.result, message.code, message.transaction) == (0, 0, 0), message
    port, session, sequence, vpi, vci = struct.unpack("!IIIHH", message.body)
    return Event(message.type, port, session, sequence, vpi, vci)


def _ranges(reader):
    """CPlane section 3.6."""
    channels, paths = [], []
    for _ in range(*reader.take("H")):
        flags, *ends, unused = reader.take("HBBHHBBHHH")
        assert not unused
        channels.append(Range(letters(flags, "MP", 16), tuple(ends[:4]), tuple(ends[4:])))
    for _ in range(*reader.take("H")):
        flags, *ends = reader.take("H4B")
        paths.append(Range(letters(flags, "MP", 16), tuple(ends[:2]), tuple(ends[2:])))
    if len(paths) % 2 == 0:
        assert reader.take("H") == (0,)
    return {"vc_ranges": channels, "vp_ranges": paths}


def _port_record(dialect, reader):
    record = reader.named("II", "port session")
    if dialect == CPLANE:
        sequence, events, flags = reader.take("IIH")
        record |= {"sequence": sequence, "event_flags": letters(events, "UDINZ", 32),
                   "flags": letters(flags, "LRQ", 16), **_ranges(reader)}
    else:
        low, high, *vcis = reader.take("4H")
        record |= {"flags": letters(low >> 12, "VMLR", 4) + letters(high >> 12, "Q", 4),
                   "vpis": (low & 0xFFF, high & 0xFFF), "vcis": tuple(vcis)}
    states = "status port_type line priorities"
    if dialect == V1:
        return record | reader.named("I4B", f"transmit_rate {states}")
    return record | reader.named("II4BHH", f"receive_rate transmit_rate {states} slot position")


def _all_ports(dialect, reader):
    fields = reader.named("HH", "count record_length") | {"ports": []}
    while reader.rest:
        fields["ports"].append(SimpleNamespace(**_port_record(dialect, reader)))
    return fields


def _switch_config(dialect, reader):
    fields = reader.named("HHH6s", "firmware window switch_type name")
    return fields | {"name": fields["name"].hex(":")}


def _branch_count(offset):
    def parse(dialect, reader):
        body, reader.rest = reader.rest, b""
        return {} if dialect == CPLANE else {"branches": int.from_bytes(body[offset:offset + 2])}
    return parse


def _qos_branch(dialect, reader):
    return reader.named("20xH42x", "branches")


def _delete_branches(dialect, reader):
    if dialect == V1:
        return _branch_count(20)(dialect, reader)
    return {"errors": [reader.take("8xB11x")[0] >> 4 for _ in range(*reader.take("2xH"))]}


def _port_management(dialect, reader):
    fields = reader.named("IIIBBH", "port session sequence event_flags duration function")
    fields["event_flags"] = letters(fields["event_flags"], "UDINZ", 8)
    return fields if dialect == V1 else fields | reader.named("I", "rate")


def _label_range(dialect, reader):
    low, high, min_vci, max_vci, *remaining = reader.take("8x6H")
    return {"vpis": (low & 0xFFF, high & 0xFFF), "vcis": (min_vci, max_vci),
            "remaining": tuple(remaining)}


def _activity(dialect, reader):
    records = []
    for _ in range(*reader.take("H2x")):
        if dialect == CPLANE:
            flags, length, port, label, *counts = reader.take("HHIIQQ")
            assert length == 4
            flags = letters(flags, "VCAIO", 16)
        else:
            port, label, *counts = reader.take("IIQ")
            flags = letters(label >> 28, "VCA", 4)
        records.append(Activity(label_of(port, label), flags, *counts))
    return {"records": records}


def _statistics(dialect, reader):
    return reader.named("8x10Q" if dialect == V1 else "12x10Q", COUNTERS)


def _connection_record(port, reader):
    (first,) = reader.take("I")
    flags = letters(first >> 28, "AVPM", 4)
    record = SimpleNamespace(label=label_of(port, first, "P" in flags), flags=flags, branches=[],
                             whole=False)
    while reader.rest and not record.whole:
        branch_port, label = reader.take("II")
        record.branches.append(label_of(branch_port, label, "P" in flags))
        record.whole = bool(letters(label >> 28, "L", 4))
    return record


def _report(dialect, reader):
    if dialect == CPLANE:
        fields = reader.named("HHIHIH", "merged count port label_length label padding")
        assert (fields["label_length"], fields["padding"]) == (4, 0)
    else:
        fields = reader.named("II", "port sequence")
    fields["records"] = []
    while reader.rest:
        fields["records"].append(_connection_record(fields["port"], reader))
    return fields


def _qos_config(dialect, reader):
    fields = reader.named(
        "IIHHH2xBBH5I", "port session scheduler_flags regulator_flags excess_flags hi_sharing "
        "lo_sharing max_classes default_size default_threshold max_buffer max_shaper_buffer "
        "scaling_factor")
    for key, names in ("scheduler", "WQSGDFMBI"), ("regulator", "CQIOPSHM"), ("excess", "DTSAB"):
        fields[f"{key}_flags"] = letters(fields[f"{key}_flags"], names, 16)
    return fields


def _scheduler(dialect, reader):
    return reader.named("8xHH3xBII", "scheduler weight priority size threshold")


PARSERS = {
    ADD_BRANCH: _branch_count(20), ADD_PATH: _branch_count(20), VERIFY_TREE: _branch_count(20),
    MOVE_BRANCH: _branch_count(28), MOVE_PATH: _branch_count(28),
    DELETE_BRANCHES: _delete_branches, PORT_MANAGEMENT: _port_management,
    LABEL_RANGE: _label_range, ACTIVITY: _activity, PORT_STATISTICS: _statistics,
    CONNECTION_STATISTICS: _statistics, CLASS_STATISTICS: _statistics, REPORT: _report,
    SWITCH_CONFIG: _switch_config, PORT_CONFIG: _port_record, ALL_PORTS: _all_ports,
    QOS_CONFIG: _qos_config, SCHEDULER: _scheduler, QOS_BRANCH: _qos_branch, QOS_PATH: _qos_branch,
}
# The failures whose body says more than the request's did.
TELLING_FAILURES = {ADD_BRANCH, ADD_PATH, VERIFY_TREE, MOVE_BRANCH, MOVE_PATH, DELETE_BRANCHES,
                    LABEL_RANGE, QOS_BRANCH, QOS_PATH}


def fields(dialect, message):
    """A reply's header, and what its body says. The body must hold nothing else."""
    values = message._asdict()
    if message.type in (TELLING_FAILURES if message.result == FAILURE else PARSERS):
        reader = Reader(message.body)
        values |= PARSERS[message.type](dialect, reader)
        assert not reader.rest, f"bytes are left over in {message.raw.hex()}"
    return SimpleNamespace(**values)
