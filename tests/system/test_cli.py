"""The cellgate command: help, check, show, connect, disconnect, port, reload and trace."""

import json
import os
import pwd
import re

import pytest

from support.cells import cell, parse
from support.machine import BIN, ROOT, free_port, run, wait_for

LABELS = ["in_port", "in_vpi", "in_vci", "out_port", "out_vpi", "out_vci"]
VOICE = {"profile voice": {"id": 7, "class": "cbr.1", "pcr": 1, "cdvt": "1ms"}}


@pytest.fixture
def fabric(new_switch):
    return new_switch(sections=VOICE).start("fabric")


def fields(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def branches(switch):
    return fields(switch.show("connections"), *LABELS)


def table(text):
    return [re.split(r" {2,}", line.strip()) for line in text.splitlines()]


def commands():
    overview = run("cellgate", "--help").stdout
    return re.findall(r"^  (\w+)", overview.split("Commands:\n")[1].split("\n\n")[0], re.M)


def test_help_lists_every_command_in_the_source():
    sources = "".join(path.read_text() for path in (ROOT / "daemons" / "ctl").rglob("*.c"))
    defined = re.findall(r'struct subcommand \w+ = \{\s*\.name = "(\w+)"', sources)
    assert sorted(commands()) == sorted(defined) and "run" in defined


def test_every_command_has_help_with_examples_and_is_in_the_manuals():
    rendered = run("man", "--warnings", "-l", ROOT / "daemons" / "ctl" / "cellgate.1",
                   env={**os.environ, "MANWIDTH": "200", "LC_ALL": "C"})
    assert rendered.stderr == ""
    entries = re.split(r"\n {3}cellgate ", rendered.stdout)[1:]
    assert {entry.split()[0] for entry in entries} == set(commands())
    guide = (ROOT / "docs" / "cli.md").read_text()
    for command in commands():
        text = run("cellgate", command, "--help", "-c", "/no/such/file").stdout
        assert text.startswith("Usage: cellgate ")
        assert max(map(len, text.splitlines())) <= 80, command
        assert re.search(rf"Examples?:\n.*cellgate .*{command}", text, re.S), command
        assert f"`cellgate {command}" in guide
        manual = "".join(entry for entry in entries if entry.split()[0] == command)
        for option in re.findall(r"--[a-z][a-z-]+", text):
            assert option in manual, f"{command} {option}"


def test_version():
    assert re.fullmatch(r"cellgate \d+\.\d+\.\d+\n", run("cellgate", "--version").stdout)


def test_bad_usage_names_the_mistake(new_switch):
    switch = new_switch()
    for arguments, words in {
        "": "Usage: cellgate",
        "conect": 'did you mean "connect"?',
        "stop": "press Ctrl-C",
        "ports": 'use "cellgate show ports"',
        "--json show ports": "name a command before the option --json",
        "check lab.conf": "name a configuration with -c FILE",
        "show": "show needs one of ports, connections",
        "show prots": 'did you mean "ports"?',
        "show ports --jsno": 'did you mean "--json"?',
        "show ports --json=1": "--json takes no value",
        "show ports 1": 'unexpected argument "1"',
        "connect 1/0/100": "connect needs 2 arguments",
        "connect 1/0/100 2-0-200": '"2-0-200" is not a label',
        "connect 1/0/65536 2/0/200": "a VCI runs from 0 to 65535",
        "connect 1/5 2/0/200": "a path to a channel",
        "connect 1/5 2/5 --priority": "--priority needs a value",
        "connect 1/5 2/5 --priority=-1": "a number from 0 to 15",
        "connect 1/5 2/5 --priority 1 --profile x": "not both",
        "port 0 up": "not a port number",
        "port 1 line": "up, down or test",
        "port 1 line sideways": "not one of up, down, test",
        "capture 1 x --count 0": "a number from 1",
        "check -c": "-c needs",
        "\033[2J": r"\x1b[2J",
    }.items():
        done = switch.cli(*arguments.split(), status=2)
        assert words in done.stderr and done.stdout == "", arguments


def test_check_prints_a_file_that_means_the_same_without_secrets(new_switch):
    switch = new_switch(sections={"snmp": {"listen": "127.0.0.1:1", "community": "s3cret"}})
    printed = run("cellgate", "check", "-c", switch.config).stdout
    assert "s3cret" not in printed and not (switch.folder / "state").exists()
    switch.config.write_text(printed)
    assert switch.cli("check").stdout == printed

    switch.config.write_text("[port 1]\nlocl = 127.0.0.1:1\n")
    assert f"{switch.config}:2: " in switch.cli("check", status=1).stderr


def test_the_file_may_be_named_anywhere(fabric):
    words = ["port", "1", "line", "up"]
    for place in range(len(words) + 1):
        run("cellgate", *words[:place], "-c", fabric.config, *words[place:])
    run("cellgate", *words, "--config", fabric.config)
    run("cellgate", f"--config={fabric.config}", *words)


@pytest.mark.parametrize("good, bad", [
    ("[switch]", "stray words\n[switch]"), ("name =", "nmae ="), ("[port 2]", "[prot 2"),
    ("id = 7", "id = seven"), ("[port 3]", "[connections]\npvc = 1/5 9/5\n[port 3]")])
def test_a_mistake_in_the_file_leaves_a_running_switch_in_reach(new_switch, good, bad):
    switch = new_switch(sections={**VOICE, "gsmp main": None}).start("fabric")
    switch.config.write_text(switch.config.read_text().replace(good, bad))
    mistake = switch.cli("check", status=1).stderr.split("error: ")[1]
    assert switch.cli("connect", "1/6", "2/7").stderr == f"cellgate: warning: {mistake}"
    assert branches(switch) == [(1, 6, None, 2, 7, None), (2, 7, None, 1, 6, None)]
    assert "add-branch" in switch.cli("audit").stdout
    parts = json.loads(switch.cli("status", "--json", status=1).stdout)
    assert fields(parts, "status") == [("ok",), *[("unknown",)] * 3, ("ok",), ("failed",)]
    assert parts[-1]["detail"] == mistake.strip()
    assert mistake.strip() in switch.cli("status", "--nagios", status=2).stdout
    for arguments in "run", "reload", "connect 1/8 2/8 --profile voice":
        assert mistake in switch.cli(*arguments.split(), status=1).stderr


def test_a_mistake_that_hides_the_switch(fabric):
    fabric.config.write_text(fabric.config.read_text().replace("state-dir", "stat-dir"))
    said = fabric.cli("show", "ports", status=1).stderr
    assert 'did you mean "state-dir"?' in said and "mend the configuration first" in said


def test_a_switch_that_is_not_running(new_switch):
    switch = new_switch()
    advice = f'not running: start it with "cellgate run -c {switch.config}"'
    assert advice in switch.cli("show", "ports", "--json", status=1).stderr
    switch.start("fabric").kill("fabric")
    for arguments in "connect 1/5 2/5", "port 1 down", "reload", "trace 1/5", "show qos":
        done = switch.cli(*arguments.split(), status=1)
        assert advice in done.stderr and done.stdout == ""


def test_status_does_not_take_another_switchs_snmpd_for_its_own(new_switch):
    snmp = {"snmp": {"listen": f"127.0.0.1:{free_port()}"}}
    running, stopped = new_switch(sections=snmp).start("run"), new_switch(sections=snmp)
    for switch, expected in (running, "ok"), (stopped, "failed"):
        parts = json.loads(switch.cli("status", "--json", status=None).stdout)
        assert ("snmpd", expected) in fields(parts, "part", "status")


def test_status_advises_a_reload_for_a_part_that_is_only_in_the_file(new_switch):
    switch = new_switch().start("run")
    switch.sections["snmp"] = {"listen": f"127.0.0.1:{free_port()}"}
    switch.write()
    said = switch.cli("status", status=1).stdout
    for part in "cellgate-agentx", "snmpd":
        assert f'{part}: after an edit, run "cellgate reload"' in said


def test_a_user_who_may_not_enter_the_run_folder(fabric):
    powerless = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.getuid() == 0 else []
    fabric.run_dir.chmod(0)
    try:
        for arguments in ["connect", "1/5", "2/5"], ["status"]:
            done = run(*powerless, "env", BIN / "cellgate", "-c", fabric.config, *arguments,
                       status=1)
            assert f"you may not enter the run folder {fabric.run_dir}" in done.stderr
    finally:
        fabric.run_dir.chmod(0o750)
    assert branches(fabric) == []


def test_output_that_cannot_be_written_is_a_failure(fabric):
    with open("/dev/full", "w") as full:
        for arguments in ["check"], ["show", "ports"], ["--help"]:
            done = fabric.cli(*arguments, status=1, capture_output=False, stdout=full, stderr=-1)
            assert "No space left on device" in done.stderr


def test_connect_goes_both_ways_and_disconnect_undoes_it(fabric):
    one, two = fabric.cable(1), fabric.cable(2)
    assert fabric.cli("connect", "1/0/100", "2/0/200").stdout == ""
    one.send(cell(0, 100, b"there"))
    two.send(cell(0, 200, b"back"))
    assert (two.receive(), one.receive()) == (cell(0, 200, b"there"), cell(0, 100, b"back"))
    assert table(fabric.cli("show", "connections").stdout) == [
        ["IN", "OUT", "ORIGIN", "PARTITION", "QOS", "IN_CELLS", "OUT_CELLS", "DROPPED"],
        ["1/0/100", "2/0/200", "cli", "0", "priority 7", "1", "1", "0"],
        ["2/0/200", "1/0/100", "cli", "0", "priority 7", "1", "1", "0"]]

    fabric.cli("disconnect", "2/0/200")
    assert branches(fabric) == []
    assert fabric.sql("SELECT DISTINCT actor FROM audit WHERE action LIKE '%-branch'") == [
        (f"cli:{pwd.getpwuid(os.getuid()).pw_name}",)]


def test_paths_trees_and_single_branches(fabric):
    fabric.cli("connect", "--one-way", "1/5", "2/6", "--priority", "2")
    fabric.cli("connect", "1/5", "3/7", "--one-way")
    fabric.cli("connect", "3/7", "1/5", "--one-way")
    assert fields(fabric.show("connections"), *LABELS, "qos") == [
        (1, 5, None, 2, 6, None, "priority 2"), (1, 5, None, 3, 7, None, "priority 7"),
        (3, 7, None, 1, 5, None, "priority 7")]
    fabric.cli("disconnect", "1/5", "3/7")
    assert branches(fabric) == [(1, 5, None, 2, 6, None)]

    fabric.cli("connect", "2/6", "1/5", "--one-way")
    fabric.cli("disconnect", "1/5", "--one-way")
    assert branches(fabric) == [(2, 6, None, 1, 5, None)]


def test_refusals_say_what_and_why(new_switch):
    switch = new_switch(sections={**VOICE, "connections": {"pvc": "3/0/50 4/0/50"}}).start("fabric")
    before = branches(switch)
    for arguments, words in {
        "connect 1/0/100 9/0/200": "cannot connect 1/0/100 to 9/0/200: no such port",
        "connect 1/0/100 2/0/200 --priority 8": "invalid class of service",
        "connect 1/0/100 2/0/200 --profile vioce": 'did you mean "voice"?',
        "disconnect 1/0/100": "cannot disconnect 1/0/100: no such connection",
        "disconnect 3/0/50": "belongs to the configuration file",
        "port 9 down": "cannot set port 9 down: no such port",
        "show connections 9": "no such port",
    }.items():
        done = switch.cli(*arguments.split(), status=1)
        assert words in done.stderr and done.stdout == "", arguments
    assert branches(switch) == before


def test_json_agrees_with_the_sql_views(switch, gsmp):
    gsmp.add_branch((1, 0, 100), (2, 0, 200))
    switch.cli("connect", "3/9", "4/9")
    switch.cli("port", 4, "line", "down")
    switch.cable(1).send(cell(1, 77))
    wait_for(lambda: len(switch.sql("SELECT * FROM events WHERE vci = 77")), "the event")
    for topic, view, promised in [
            ("ports", "ports", {"port", "status", "line", "session_number"}),
            ("connections", "branches", {*LABELS, "origin", "partition_id"}),
            ("sessions", "sessions", {"controller", "version", "opened_at"}),
            ("events", "events", {"id", "time", "port", "event"})]:
        shown = switch.show(topic)
        columns = {name for name, in switch.sql("SELECT name FROM pragma_table_info(?)", view)}
        shared = columns & shown[0].keys() - {"sent", "received"}
        assert promised <= shared
        assert set(fields(shown, *shared)) == set(
            switch.sql(f"SELECT {', '.join(shared)} FROM {view}")), topic


def test_json_has_the_fields_that_the_manual_promises(switch, gsmp):
    gsmp.add_branch((1, 0, 100), (2, 0, 200))
    switch.cli("port", 4, "line", "down")
    promised = re.findall(r"^\| `(\w+)` \| (`.*) \|$", (ROOT / "docs" / "cli.md").read_text(), re.M)
    assert len(promised) == 6
    for topic, names in promised:
        assert list(switch.show(topic)[0]) == re.findall(r"\w+", names)


def test_many_connections_come_in_order_and_can_be_narrowed(new_switch):
    vcis = range(32, 1132)
    switch = new_switch(sections={"connections": {
        "pvc": [f"1/{vci % 2}/{vci} 2/0/{vci}" for vci in vcis]}}).start("fabric")
    assert branches(switch) == sorted([(1, vci % 2, vci, 2, 0, vci) for vci in vcis]
                                      + [(2, 0, vci, 1, vci % 2, vci) for vci in vcis])
    for scope, count in {"2": 1100, "1/1": 550, "1/1/33": 1, "1/1/34": 0, "3": 0}.items():
        assert len(json.loads(switch.cli("show", "connections", scope, "--json").stdout)) == count


def test_port_status_and_line(fabric):
    def state():
        return fields(fabric.show("ports"), "status", "line")[1]

    for arguments, expected in [("down", ("unavailable", "up")), ("UP", ("available", "up")),
                                ("line test", ("available", "test")),
                                ("line up", ("available", "up")),
                                ("line down", ("available", "down"))]:
        fabric.cli("port", 2, *arguments.split())
        assert state() == expected
    fabric.stop("fabric")
    assert fields(fabric.show("events"), "port", "event")[-2:] == [(2, "port-up"), (2, "port-down")]


def test_port_counters(fabric):
    fabric.cable(1).send(cell(0, 99), b"short", cell(0, 99)[:4] + bytes(49))
    wait_for(lambda: fabric.show("ports")[0]["hec_errors"], "the last cell")
    assert fields(fabric.show("ports"), "in_cells", "unknown_labels", "bad_datagrams",
                  "hec_errors", "transmit_rate")[0] == (1, 1, 1, 1, 353207)
    assert table(fabric.cli("show", "ports").stdout)[1] == [
        "1", "available", "up", "353207", "0", "1", "0", "3"]


def test_events_are_the_newest_unless_all_are_asked_for(new_switch):
    switch = new_switch(ports=1).start("fabric")
    for number in range(2, 122):
        switch.add_port(number)
    switch.write()
    switch.cli("reload")
    stored = [row for row, in switch.sql("SELECT id FROM events ORDER BY id")]
    every = json.loads(switch.cli("show", "events", "--all", "--json").stdout)
    assert [row["id"] for row in every] == stored and len(stored) >= 120
    assert switch.show("events") == every[-100:]


def test_a_profile_polices_and_show_qos_counts_it(fabric):
    leaving = fabric.cable(2)
    fabric.cli("connect", "1/0/100", "2/0/200", "--one-way", "--profile", "Voice")
    fabric.cable(1).send(*[cell(0, 100)] * 50)
    assert parse(leaving.receive()).vci == 200
    wait_for(lambda: fabric.show("connections")[0]["in_cells"] == 50, "the cells")
    [row] = [row for row in fabric.show("qos") if row["kind"] == "branch"]
    assert (row["qos"], row["in_vci"], row["cells"] + row["policed"]) == ("profile voice", 100, 50)
    assert row["policed"] >= 20
    assert [line[0] for line in table(fabric.cli("show", "qos").stdout)] == [
        "KIND", "room", "branch"]
    assert len(fabric.cli("show", "qos", "--all").stdout.splitlines()) == 1 + 4 * 8 + 1


def test_show_qos_has_a_controllers_rooms_and_classes(switch):
    run("gsmpctl", "--tcp", f"127.0.0.1:{switch.gsmp_port}", "run", input=(
        "scheduler 2 300 --priority 3 --size 50 --threshold 40\n"
        "class 2 9 --scheduler 300\n"
        "qos-branch 1/0/100 2/0/200 --class 9\n"))
    rows = [row for row in switch.show("qos") if not row["qos"].startswith("priority")]
    assert fields(rows, "kind", "qos", "id", "size", "threshold", "priority") == [
        ("room", "room 300", 300, 50, 40, 3), ("class", "class 9", 9, None, None, None),
        ("branch", "class 9", None, None, None, None)]


def test_show_partitions(new_bench):
    bench = new_bench(listeners={"tenant": {"partition": 1}}, sections={"partition 1": {
        "vc": ["1 in 1/32-99 out 1/32-99", "2 in 1/32-99 out 1/40-49"],
        "vp": "1 in 10-19 out 10-19", "max-connections": 5}})
    bench.connect(to="tenant").add_branch((1, 1, 40), (2, 1, 41))
    zero, one = bench.switch.show("partitions")
    assert (zero["partition_id"], zero["connections"], zero["max_connections"]) == (0, 0, None)
    assert sorted(one.pop("labels").split()) == ["1/1/32-99", "1/10-19", "2/1/32-99>1/40-49"]
    assert one == {"partition_id": 1, "ports": 2, "connections": 1, "max_connections": 5,
                   "guaranteed_rate": 0, "max_rate": None}
    assert fields(bench.switch.show("connections"), "partition_id") == [(1,)]


def test_reload_applies_the_file_or_changes_nothing(fabric):
    fabric.add_port(5)
    fabric.write()
    fabric.cli("reload")
    assert fields(fabric.show("ports"), "port") == [(1,), (2,), (3,), (4,), (5,)]

    fabric.expect("reload")
    fabric.add_port(6, local=f"127.0.0.1:{fabric.cable(1).socket.getsockname()[1]}")
    fabric.write()
    assert re.search("cannot reload: .*in use", fabric.cli("reload", status=1).stderr)
    assert len(fabric.show("ports")) == 5


def test_trace_follows_a_cell_or_says_where_it_ends(fabric):
    def steps(label):
        return json.loads(fabric.cli("trace", label, "--json").stdout)

    fabric.cli("connect", "1/0/100", "2/0/200", "--profile", "voice")
    assert not any(step["drops"] for step in steps("1/0/100"))
    text = fabric.cli("trace", "1/0/100").stdout
    assert "2/0/200" in text and "DROP" not in text
    assert steps("1/0/101")[-1]["drops"] and steps("1/1")[-1]["drops"]
    [*_, last] = steps("1/0")
    assert not last["drops"] and last["detail"].endswith("trace one, such as 1/0/100")
    fabric.cli("port", 2, "line", "down")
    assert "DROP" in fabric.cli("trace", "1/0/100").stdout
