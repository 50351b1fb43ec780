"""cellgate capture, read back with tshark."""

import fcntl
import os
import re
import signal
import subprocess
import time

import pytest

from support.cells import cell
from support.machine import BIN, PATIENCE, wait_for
from support.wireshark import tshark

FILE_HEADER, RECORD = 24, 84


@pytest.fixture
def fabric(new_switch):
    return new_switch(sections={"connections": {"pvc": "1/3/100 2/0/200"}, "port 1": {
        "rate": "unlimited"}, "port 2": {"rate": "unlimited"}}).start("fabric")


def start_capture(switch, *arguments, under=()):
    process = subprocess.Popen(
        [*under, BIN / "cellgate", "-c", switch.config, "capture", *arguments],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
    switch.processes["capture"] = process
    assert b"capturing port" in process.stderr.readline()
    return process


def outcome(switch, status=0):
    """What it wrote on standard output, the cells captured and the cells missed."""
    process = switch.processes.pop("capture")
    data, log = process.communicate(timeout=PATIENCE)
    assert process.returncode == status, log
    return data, *map(int, re.search(rb"(\d+) cells? captured, \D*(\d+) missed", log).groups())


def test_wireshark_decodes_both_directions_as_atm(fabric):
    path, one, two = fabric.folder / "port.pcap", fabric.cable(1), fabric.cable(2)
    process = start_capture(fabric, "1", path)
    before = time.time()
    one.send(cell(3, 100, b"arriving", pti=1))
    two.receive()
    fabric.cable(3).send(cell(0, 33))
    two.send(cell(0, 200, b"leaving", clp=1))
    one.receive()
    process.send_signal(signal.SIGINT)
    assert outcome(fabric) == (b"", 2, 0)

    names = ["frame.time_epoch", "frame.protocols", "erf.flags.cap", "atm.vpi", "atm.vci",
             "atm.payload_type", "atm.cell_loss_priority", "data.data"]
    rows = [line.split("\t") for line in
            tshark(path, "-Tfields", "-Eoccurrence=f", *(f"-e{n}" for n in names)).splitlines()]
    assert [row[1:] for row in rows] == [
        ["erf:atm:data", "0", "3", "100", "1", "0", b"arriving".ljust(48, b"\0").hex()],
        ["erf:atm:data", "1", "3", "100", "0", "1", b"leaving".ljust(48, b"\0").hex()]]
    arrivals = tshark(path, "-Y", "atm.vci == 100 && erf.flags.cap == 0")
    assert len(arrivals.splitlines()) == 1
    assert before - 1 <= float(rows[0][0]) <= float(rows[1][0]) <= time.time()


def test_the_limits_end_it(fabric):
    start_capture(fabric, "2", "-", "--count", "3")
    fabric.cable(1).send(*(cell(3, 100, bytes([n])) for n in range(9)))
    data, *counts = outcome(fabric)
    assert counts == [3, 0] and list(data[FILE_HEADER + RECORD - 48::RECORD]) == [0, 1, 2]

    start_capture(fabric, "3", "-", "--duration", "1")
    data, *counts = outcome(fabric)
    assert counts == [0, 0] and len(data) == FILE_HEADER


def test_a_reader_that_stalls_loses_cells_but_the_switch_does_not(fabric):
    burst, bursts = [cell(3, 100)] * 100, 600
    one, two = fabric.cable(1), fabric.cable(2)
    process = start_capture(fabric, "1", "-")
    for _ in range(bursts):
        one.send(*burst)
        assert all(two.receive() for _ in burst)
    process.send_signal(signal.SIGINT)
    data, captured, missed = outcome(fabric)
    assert captured + missed == bursts * len(burst) and missed > 0
    assert len(data) == FILE_HEADER + captured * RECORD


def test_it_ends_with_the_switch_and_keeps_what_it_has(fabric):
    path = fabric.folder / "port.pcap"
    start_capture(fabric, "1", path)
    fabric.cable(1).send(cell(3, 100))
    wait_for(lambda: path.stat().st_size == FILE_HEADER + RECORD, "the cell to be written")
    fabric.stop("fabric")
    assert outcome(fabric, status=1) == (b"", 1, 0)


def test_a_slow_reader_gets_what_was_captured_before_the_switch_stopped(fabric):
    burst, bursts = [cell(3, 100)] * 100, 10
    one, two = fabric.cable(1), fabric.cable(2)
    process = start_capture(fabric, "1", "-")
    room = fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, 4096)
    for _ in range(bursts):
        one.send(*burst)
        assert all(two.receive() for _ in burst)
    fabric.stop("fabric")
    process.send_signal(signal.SIGINT)
    data, captured, _ = outcome(fabric, status=1)
    assert len(data) == FILE_HEADER + captured * RECORD > room


def test_it_ends_when_its_reader_leaves_although_the_port_is_silent(fabric):
    process = start_capture(fabric, "1", "-")
    process.stdout.close()
    assert outcome(fabric)[1:] == (0, 0)


def test_a_file_that_fills_up_ends_with_a_whole_cell(fabric):
    path = fabric.folder / "port.pcap"
    start_capture(fabric, "1", path, under=["prlimit", f"--fsize={FILE_HEADER + 3 * RECORD + 9}"])
    fabric.cable(1).send(*[cell(3, 100)] * 4)
    assert outcome(fabric, status=1) == (b"", 3, 1)
    assert path.stat().st_size == FILE_HEADER + 3 * RECORD
    assert len(tshark(path).splitlines()) == 3


def test_a_hangup_ends_it_except_under_nohup(fabric):
    path = fabric.folder / "port.pcap"
    start_capture(fabric, "1", path, under=["env", "--default-signal=HUP"]).send_signal(
        signal.SIGHUP)
    assert outcome(fabric) == (b"", 0, 0)

    start_capture(fabric, "1", path, "--count", "2", under=["nohup"]).send_signal(signal.SIGHUP)
    for count in 1, 2:
        fabric.cable(1).send(cell(3, 100))
        wait_for(lambda: path.stat().st_size == FILE_HEADER + count * RECORD, "the cell")
    assert outcome(fabric) == (b"", 2, 0)


def test_mistakes_are_named_and_spoil_no_file(fabric):
    path = fabric.folder / "old.pcap"
    path.write_text("precious")
    assert "port 9: no such port" in fabric.cli("capture", 9, path, status=1).stderr
    assert path.read_text() == "precious"
    assert "Not a directory" in fabric.cli("capture", 1, path / "x", status=1).stderr
    assert "No space left" in fabric.cli("capture", 1, "/dev/full", status=1).stderr

    master, terminal = os.openpty()
    with open(master), open(terminal):
        done = fabric.cli("capture", 1, "-", status=1, capture_output=False, stdout=terminal,
                          stderr=subprocess.PIPE)
    assert "not text" in done.stderr
