"""cellhost against cells built bit by bit, with the test in the switch's place."""

import fcntl
import json
import os
import signal
import struct
import subprocess
import time
import zlib
from pathlib import Path

import pytest

from support.cells import Cable, cell, frame_cells, parse
from support.machine import BIN, PATIENCE, run, wait_for


class Port:
    """Port 1 of a switch that is not running."""

    def __init__(self, switch):
        self.switch = switch
        local, remote = switch.udp_ports(1)
        self.cable = switch.cables[1] = Cable(remote, local)

    def cellhost(self, *arguments, **options):
        return run("cellhost", "-c", self.switch.config, *arguments, **options)

    def receive(self, *arguments, under=()):
        self.switch.spawn("host", [*under, BIN / "cellhost", "receive", "-c", self.switch.config,
                                   *map(str, arguments)])
        wait_for(lambda: "ready" in self.switch.log("host"), "cellhost to listen")

    def finish(self, status=0):
        """The receiver's rows, and its last word."""
        assert self.switch.processes.pop("host").wait(PATIENCE) == status
        _, *rows, summary = self.switch.log("host").splitlines()
        return rows, summary


@pytest.fixture
def port(new_switch):
    return Port(new_switch())


def test_sends_numbered_cells(port):
    port.cellhost("send", "1/300/40000", "--count", 3, "--clp")
    assert port.cable.pending() == [cell(300, 40000, b"cell %d" % n, clp=1) for n in (1, 2, 3)]


@pytest.mark.parametrize("size", [1, 40, 41, 3000])
def test_sends_frames(port, size):
    port.cellhost("send", "1/0/100", "--size", size, "--text", "abc")
    assert port.cable.pending() == frame_cells(0, 100, (b"abc" * size)[:size])


@pytest.mark.parametrize("text", ["-h", "--help", "--version", "tap"])
def test_a_text_is_never_taken_for_an_option_or_an_action(port, text):
    assert not port.cellhost("--text", text, "send", "1/0/100").stdout
    assert port.cable.pending() == [cell(0, 100, text.encode())]


def test_help_that_cannot_be_written_is_a_failure():
    assert run("cellhost", "send", "-h").stdout.startswith("Usage: cellhost send")
    with open("/dev/full", "w") as full:
        assert "No space left" in run("cellhost", "--help", status=1, capture_output=False,
                                      stdout=full, stderr=subprocess.PIPE).stderr


def test_never_sends_faster_than_its_rate(port):
    start = time.monotonic()
    port.cellhost("send", "1/0/100", "--count", 21, "--rate", 100)
    assert time.monotonic() - start >= 0.2
    assert len(port.cable.pending()) == 21


@pytest.mark.parametrize("count, status, summary", [
    (0, 0, "sent 0 frames in {} cells"), (5, 1, "interrupted after 0 of 5 frames")])
def test_an_interrupted_frame_is_aborted_and_not_counted(port, count, status, summary):
    port.switch.spawn("sender", [BIN / "cellhost", "send", "1/0/100", "-c", port.switch.config,
                                 "--size", "65535", "--rate", "1", "--count", str(count)])
    port.switch.expect("interrupted after")
    cells = [port.cable.receive()]
    assert port.switch.stop("sender", signal.SIGINT) == status
    cells += port.cable.pending()
    assert [parse(each).pti for each in cells[:-1]] == [0] * (len(cells) - 1)
    assert cells[-1] == cell(0, 100, bytes(48), pti=1)
    assert summary.format(len(cells)) in port.switch.log("sender")


def test_receives_only_its_channel_and_counts_damage(port):
    port.receive("1/0/100", "--count", 1, "--json")
    good = cell(0, 100, b'a"\x1b\0b', pti=2, clp=1)
    port.cable.send(cell(0, 101), cell(0, 0), good[:52], good + b"!", b"\xff" + good[1:], good)
    (row,), summary = port.finish()
    assert json.loads(row) == {"vpi": 0, "vci": 100, "pti": 2, "clp": 1, "text": 'a"\x1b.b',
                               "hex": good[5:].hex()}
    assert summary.endswith("received 1 cell; dropped 3 datagrams of a wrong size or HEC")


def test_reassembles_interleaved_frames(port):
    port.receive(1, "--frames", "--count", 2)
    first, second = frame_cells(0, 7, b"x" * 50), frame_cells(1, 7, b"\x1b[2J" + b"y" * 90)
    port.cable.send(first[0], second[0], cell(0, 7, b"OAM", pti=5), *first[1:], *second[1:])
    rows, _ = port.finish()
    assert [row.split() for row in rows] == [
        ["VPI", "VCI", "BYTES", "TEXT"], ["0", "7", "50", "x" * 50],
        ["1", "7", "94", ".[2J" + "y" * 56 + "..."]]


@pytest.mark.parametrize("options, text", [([], "standard"), (["--lenient"], "dynamips")])
def test_takes_the_crc_of_dynamips_only_when_lenient(port, options, text):
    port.receive(1, "--frames", "--count", 1, "--json", *options)
    pdu = b"dynamips".ljust(40, b"\0") + struct.pack("!I", 8)
    port.cable.send(cell(0, 9, pdu + struct.pack("!I", zlib.crc32(pdu)), pti=1),
                    *frame_cells(0, 9, b"standard"))
    (row,), _ = port.finish()
    assert json.loads(row)["text"] == text


def test_a_sender_shares_a_port_but_a_second_receiver_is_refused(port):
    port.receive(1, "--count", 1, "--quiet")
    assert "already receiving" in port.cellhost("receive", 1, status=1).stderr
    port.switch.spawn("sender", [BIN / "cellhost", "send", "1/0/5", "-c", port.switch.config,
                                 "--count", "0", "--rate", "10"])
    port.cable.send(port.cable.receive())
    assert port.finish() == ([], "cellhost: received 1 cell")


@pytest.mark.parametrize("hangup, status, summary", [
    ("--ignore-signal=HUP", 0, "received 1 cell"), ("--default-signal=HUP", 1, "0 of 1 cell")])
def test_a_hangup_stops_it_but_not_under_nohup(port, hangup, status, summary):
    port.receive(1, "--count", 1, "--quiet", under=["env", hangup])
    port.switch.expect("received 0 of 1")
    port.switch.processes["host"].send_signal(signal.SIGHUP)
    if not status:
        port.cable.send(cell(0, 100))
    assert port.finish(status)[1].endswith(summary)


def waiting_bytes(udp_port):
    sockets = map(str.split, Path("/proc/net/udp").read_text().splitlines())
    return sum(int(each[4].split(":")[1], 16) for each in sockets
               if each[1].endswith(f":{udp_port:04X}"))


def test_it_can_be_stopped_although_nobody_reads_its_output(port):
    unread, output = os.pipe()
    os.write(output, bytes(fcntl.fcntl(output, fcntl.F_GETPIPE_SZ)))
    command = [BIN / "cellhost", "receive", "-c", port.switch.config, "1"]
    host = subprocess.Popen(command, stdout=output, stderr=subprocess.PIPE)
    try:
        assert b"ready" in host.stderr.readline()
        port.cable.send(cell(0, 100))
        wait_for(lambda: not waiting_bytes(port.switch.udp_ports(1)[1]), "it to take the cell")
        host.terminate()
        assert host.wait(PATIENCE) == 1
    finally:
        host.kill()
        host.communicate()
        os.close(unread)
        os.close(output)


def test_keeps_the_line_up_and_fails_when_too_few_come(new_switch):
    port = Port(new_switch(sections={"port 1": {"keepalive": "50ms"}}))
    done = port.cellhost("receive", 1, "--count", 2, "--timeout", 1, status=1)
    assert "received 0 of 2 cells" in done.stderr
    assert parse(port.cable.receive()) == (0, 0, 0, 1, b"\x6a" * 48)


@pytest.mark.parametrize("arguments, status, cause", [
    ("sned 1/0/1", 2, 'did you mean "send"?'),
    ("1/0/1 send", 2, "begin with send, receive or tap"),
    ("send 1/0/1 --json", 2, "for send, there is no option --json"),
    ("send 1/0", 2, "needs a channel"),
    ("send 1/0/65536", 2, "a VCI up to 65535"),
    ("send 1/0/1 --text " + "x" * 49, 2, "add --frame"),
    ("send 1/0/1 --local 127.0.0.1:1", 2, "both --local and --remote"),
    ("send 9/0/1", 1, "has no port 9"),
])
def test_mistakes(port, arguments, status, cause):
    assert cause in port.cellhost(*arguments.split(), status=status).stderr
    assert not port.cable.pending()
