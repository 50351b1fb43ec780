"""Every command of gsmpctl, against the running switch."""

import json
import signal
import socket

import pytest

from support.cells import cell, parse
from support.gsmp_bench import every_dialect, since_version_2
from support.gsmp_veth import FAR_SIDE, SWITCH_MAC, SWITCH_SIDE
from support.gsmp_wire import CPLANE, V1, V2
from support.gsmpctl import Gsmpctl, listener
from support.machine import PATIENCE, free_port, wait_for
from support.switch import NAME

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)
AB = "1/0/100 2/0/200"


def controller_of(bench, dialect=V2, *options):
    port = bench.tcp[CPLANE if dialect == CPLANE else "main"]
    return Gsmpctl(port, "--dialect", dialect, *options)


def table(done):
    return [line.split() for line in done.stdout.splitlines()]


def holds(row, **fields):
    return {key: row[key] for key in fields} == fields


@every_dialect
def test_connections_and_their_counters(bench, dialect):
    ctl = controller_of(bench, dialect, "--name", "02:00:00:00:00:77")
    done = ctl(f"add-branch {AB}")
    assert (done.stdout, done.stderr) == ("", "")
    assert bench.switch.sql("SELECT created_by FROM branch_history") == [
        ("gsmp:02:00:00:00:00:77",)]
    far_end = bench.switch.cable(2)
    bench.send(A)
    assert parse(far_end.receive()).vci == 200
    assert holds(ctl.one("connection-stats 1/0/100"), in_cells=1, out_cells=1, hec_errors=0)
    assert holds(ctl.one("port-stats 2"), in_cells=0, out_cells=1)
    assert table(ctl("activity 1/0/100 1/0/101")) == [
        ["INPUT", "STATE", "IN_CELLS", "OUT_CELLS"],
        ["1/0/100", "counted", "1", "1" if dialect == CPLANE else "-"],
        ["1/0/101", "absent", "-", "-"]]

    assert ctl.one("add-branch 1/0/100 4/0/400")["branches"] == (2 if dialect == V2 else None)
    if dialect == V1:
        ctl("verify-tree 1/0/100 2")
        assert "it has 2 (code 16)" in ctl.fails("verify-tree 1/0/100 3")
    ctl(f"move-branch {AB} 3/0/300")
    ctl("delete-branch 1/0/100 4/0/400")
    assert bench.branches() == {(A, C)}
    ctl("delete-tree 1/0/100")
    ctl("add-branch 2/0/200 1/0/100")
    assert bench.branches() == {(B, A)}
    ctl("delete-all 2")
    assert not bench.branches()


@every_dialect
def test_ports(bench, dialect):
    ctl = controller_of(bench, dialect)
    assert holds(ctl.one("switch"), name=NAME, dialect=dialect)
    assert [row[:3] for row in table(ctl("ports"))] == [
        ["PORT", "STATUS", "LINE"], *([str(n), "available", "up"] for n in range(1, 5))]
    assert ["priorities", "8"] in table(ctl("port 3"))
    for command, status in [("take-down 3", "unavailable"), ("bring-up 3", "available"),
                            ("loopback 3 bothway 200", "bothway-loopback"),
                            ("reset-port 3", "unavailable")]:
        session = ctl.one(command)["session_number"]
        assert holds(ctl.one("port 3"), status=status, session_number=session)
    bench.send(A)
    assert wait_for(lambda: ctl.one("reset-flags 1 none")["event_sequence"]) == 1
    assert ["event_flags", "-"] in table(ctl("reset-flags 1"))


def test_rates_and_ranges(bench):
    ctl = controller_of(bench)
    assert ctl.one("set-rate 2 5000")["transmit_rate"] == 5000
    assert ctl.one("set-rate 2 max")["transmit_rate"] == 353207
    ctl("set-range 1 0-7")
    ctl("set-range 1 2-3/50-60")
    assert [ctl.one(f"get-range 1 {vpi}")["range"] for vpi in ("", 3, 4)] == [
        "0-7", "3/50-60", "4/32-65535"]
    ctl("add-branch 1/7/100 2/0/200")
    assert "VPI range: the switch suggests 0-7 (code 29)" in ctl.fails("set-range 1 0-3")


@since_version_2
def test_listing_connections(bench, dialect):
    ctl = controller_of(bench, dialect)
    assert (ctl("connections 1").stdout, ctl.json("connections 1")) == ("", [])
    ctl.script([f"add-branch {AB} --bidirectional", "add-branch 1/5 2/6",
                "add-branch 1/6/99 3/1/99"])
    assert table(ctl("connections 1")) == [
        ["INPUT", "OUTPUT"], AB.split(), ["1/5", "2/6"], ["1/6/99", "3/1/99"]]
    assert table(ctl("connections 2/0/200"))[1:] == [["2/0/200", "1/0/100"]]
    assert ctl.one("connections 1/5") == dict(in_port=1, in_vpi=5, in_vci=None,
                                              out_port=2, out_vpi=6, out_vci=None)
    assert "no connection matches" in ctl.fails("connections 1/0/101")


@since_version_2
def test_quality_of_service(new_switch, dialect):
    switch = new_switch(sections={
        **listener(dialect),
        "profile voice": {"id": 9, "class": "CBR.1", "pcr": 1000}}).start("fabric", "gsmp")
    ctl = Gsmpctl(switch.gsmp_port, "--dialect", dialect)
    offer = ctl.one("qos 2")
    assert "packet-discard" in offer["scheduler"].split() and offer["scaling_factor"] == 10**9
    assert holds(ctl.one("scheduler 2 300 --size 500 --threshold 400"), size=500, threshold=400)
    ctl.script(["class 2 7 --scheduler 300 --pcr 1 --cdvt 0", f"qos-branch {AB} --class 7",
                "add-branch 1/0/101 2/0/201 --profile 9"])
    assert "invalid class of service" in ctl.fails("add-branch 1/0/102 2/0/202 --profile 8")

    switch.cable(1).send(*[cell(0, 100)] * 20)
    counts = wait_for(lambda: (row := ctl.one("class-stats 1 7"))["in_cells"] == 20 and row)
    assert counts["in_cell_discards"] > 10
    assert "still in use (code 132)" in ctl.fails("release-class 2 7")
    ctl.script(["delete-tree 1/0/100", "release-class 2 7", "release-scheduler 2 300"])
    ctl.fails(f"add-branch {AB} --scheduler 300")


def test_failures_are_named(bench):
    ctl = controller_of(bench)
    assert ctl.fails("add-branch 1/0/5 2/0/200") == (
        "gsmpctl: add-branch 1/0/5 2/0/200: invalid input VCI (code 19)\n")
    assert ctl.one("bring-up 9", status=1) == dict(result="failure", code=5, reason="no such port")
    assert "wrong port session number" in ctl.fails(f"add-branch {AB} --session 0")
    assert "no such port" in ctl.fails("add-branch 1/0/100 9/0/200 --no-ack")
    assert "2/0/200: no such connection (code 8)" in ctl.fails(f"delete-branch {AB}")
    ctl(f"add-branch {AB} --session {ctl.one('port 1')['session_number']}")
    assert "deleted; 1/0/100 3/0/300: no such branch (code 16)" in ctl.fails(
        f"delete-branch 1/0/100 3/0/300 {AB}")
    assert not bench.branches()
    with open("/dev/full", "w") as full:
        assert "No space left" in ctl("ports", status=1, capture_output=False, stdout=full,
                                      stderr=-1).stderr


def test_partitions(new_switch):
    switch = new_switch(sections={
        **listener(CPLANE),
        "partition 1": {"vc": ["1 in 0/100-199 out 0/100-199 p2mp", "2 in 0/200 out 0/200"],
                        "vp": "1 in 10-19 out 20-29"}}).start("fabric", "gsmp")
    tenant = Gsmpctl(switch.gsmp_port, "--dialect", CPLANE, "--partition", 1)
    assert holds(tenant.one("port 1"), vc_ranges="in 0/100-199 out 0/100-199 p2mp",
                 vp_ranges="in 10-19 out 20-29")
    tenant(f"add-branch {AB}")
    assert "invalid output VCI" in tenant.fails("add-branch 1/0/101 2/0/201")
    assert switch.sql("SELECT partition_id FROM branches") == [(1,)]
    assert tenant.json("connections 1") and not tenant.json("connections 1 --clear")
    assert "does not serve partition 2" in tenant.fails("ports --partition 2")


@every_dialect
def test_a_script_follows_session_numbers_and_goes_on_after_a_failure(bench, dialect):
    done = controller_of(bench, dialect).script(
        ["add-branch 1/0/99 2/0/99", "bring-up 1", "", "delete-tree 1/0/99",
         f"add-branch {AB} --no-ack", "ports"], "--json", status=1)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(row["script_line"], row.get("result")) for row in rows] == [
        (1, "success"), (2, "success"), (4, "failure"), (5, "success"), *[(6, None)] * 4]
    assert done.stderr == (
        "gsmpctl: standard input:4: delete-tree 1/0/99: no such connection (code 8)\n"
        "gsmpctl: 4 commands done, 1 failed\n")
    assert bench.branches() == {(A, B)}


@pytest.mark.parametrize("option", ["", "--no-ack"])
def test_a_script_longer_than_the_window(bench, option):
    ctl = controller_of(bench)
    vcis = range(100, 10_100)
    done = ctl.script(f"add-branch 1/0/{vci} 2/0/{vci} {option}" for vci in vcis)
    assert done.stderr == "gsmpctl: 10000 commands done\n"
    assert [row["out_vci"] for row in ctl.json("connections 1")] == list(vcis)


def test_version_1_lists_more_ports_than_one_message_holds(new_switch):
    switch = new_switch(ports=70).start("fabric", "gsmp")
    ports = Gsmpctl(switch.gsmp_port, "--dialect", V1).json("ports")
    assert [row["port"] for row in ports] == list(range(1, 71))


def start_watch(bench, dialect, *options, under=()):
    command = [*under, *controller_of(bench, dialect).command, "watch", *options]
    process = bench.switch.spawn("watch", list(map(str, command)))
    wait_for(lambda: "watching 4 ports" in bench.switch.log("watch"), "watch to begin")
    return process


@every_dialect
def test_watch_keeps_events_coming(bench, dialect):
    def heard():
        return [json.loads(line) for line in bench.switch.log("watch").split("\n")[1:-1]]

    process = start_watch(bench, dialect, "--json", "--count", 6)
    for count, line in enumerate(["down", "up"] * 2, 1):
        bench.set_line(2, line)
        wait_for(lambda: len(heard()) == count, f"event {count}")
    wait_for(lambda: bench.send(A) or process.poll() is not None, "two stray cells to be reported")
    assert process.returncode == 0
    assert [(row["event"], row["port"], row["vci"]) for row in heard()] == [
        ("port-down", 2, None), ("port-up", 2, None)] * 2 + [("invalid-label", 1, 100)] * 2
    assert [row["missed"] for row in heard()[:5]] == [0] * 5


def test_watch_ends_on_a_signal_or_when_the_switch_goes(bench):
    start_watch(bench, V2)
    bench.set_line(1, "down")
    wait_for(lambda: "port-down" in bench.switch.log("watch"), "the event")
    assert bench.switch.stop("watch", signal.SIGINT) == 0
    (bench.switch.folder / "watch.log").unlink()

    start_watch(bench, V2)
    bench.switch.stop("gsmp")
    assert bench.switch.processes.pop("watch").wait(PATIENCE) == 1
    assert "the switch at 127.0.0.1" in bench.switch.log("watch")


def test_watch_outlives_a_hangup_under_nohup(bench):
    process = start_watch(bench, V2, "--count", 1, under=["nohup"])
    process.send_signal(signal.SIGHUP)
    bench.set_line(1, "down")
    assert process.wait(PATIENCE) == 0
    assert "port-down" in bench.switch.log("watch")


def test_the_wrong_dialect_is_named_and_changes_nothing(bench):
    for name, dialect in ("main", CPLANE), (CPLANE, V2):
        for command in f"add-branch {AB}", "ports":
            said = Gsmpctl(bench.tcp[name], "--dialect", dialect).fails(command)
            assert said.endswith(f"is its dialect {dialect}?\n")
    assert not bench.branches()


def exercise(ctl, dialect):
    """Each call is a new adjacency on the same link."""
    ctl.script(f"add-branch 2/0/{vci} 3/0/{vci}" for vci in range(100, 400))
    assert len(ctl.json("ports")) == 4
    if dialect != V1:
        assert len(ctl.json("connections 2")) == 300


@every_dialect
def test_over_ethernet(veth, new_switch, dialect):
    switch = new_switch(sections=listener(dialect, ethernet=SWITCH_SIDE))
    switch.start("fabric").start("gsmp", under=veth.enter)
    ctl = Gsmpctl(["--ethernet", FAR_SIDE], "--dialect", dialect, under=veth.enter)
    exercise(ctl, dialect)
    assert ctl.one(f"switch --switch {SWITCH_MAC}")["name"] == NAME
    assert "no interface named nowhere" in ctl.fails("ports --ethernet nowhere")


@pytest.mark.parametrize("dialect, channel", [(V1, "0/15"), (V2, "0/15"), (CPLANE, "3/77")])
def test_over_cells(new_switch, dialect, channel):
    switch = new_switch(sections=listener(dialect, atm=f"1/{channel}")).start("fabric", "gsmp")
    port = switch.sections["port 1"]
    options = [] if channel == "0/15" else ["--channel", channel]
    link = ["--atm", f"{port['remote']},{port['local']}", *options]
    exercise(Gsmpctl(link, "--dialect", dialect), dialect)


def test_a_cell_link_that_stays_silent_is_named(new_switch):
    switch = new_switch()
    switch.cable(1)
    theirs = switch.sections["port 1"]["remote"]
    ctl = Gsmpctl(["--atm", f"127.0.0.1:{free_port()},{theirs}"], "--timeout", 1)
    assert f"no switch at {theirs} answered in 1 s" in ctl.fails("ports")
    assert "Address already in use" in ctl.fails(f"ports --atm {theirs},{theirs}")


@pytest.mark.parametrize("listen, connect", [("127.0.0.1", "localhost"), ("[::1]", "[::1]")])
def test_host_names_and_ipv6(new_switch, listen, connect):
    try:
        if ":" in listen:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError as error:
        pytest.skip(f"no IPv6 on loopback: {error}")
    port = free_port()
    new_switch(sections={"gsmp main": {"tcp": f"{listen}:{port}"}}).start("fabric", "gsmp")
    assert Gsmpctl(["--tcp", f"{connect}:{port}"]).one("switch")["name"] == NAME
