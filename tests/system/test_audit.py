"""What the history holds, and the questions that `cellgate audit` and SQL can ask of it."""

import csv
import getpass
import io
import json
import os
import re
import signal
from datetime import datetime, timedelta, timezone

import pytest

from support.cells import cell
from support.history import LABELS, add, assert_carries, assert_verifies, audit, pair, tamper
from support.machine import BIN, ROOT, run, wait_for

A, B, C = (1, 0, 100), (2, 0, 200), (3, 0, 300)
USER = f"cli:{getpass.getuser()}"
TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z")


def moment(switch):
    """A time later than every row so far, and earlier than every row to come."""
    def now():
        return f"{datetime.now(timezone.utc):%Y-%m-%dT%H:%M:%S.%f}"[:-3] + "Z"

    [(newest,)] = switch.sql("SELECT max(time) FROM audit")
    between = wait_for(lambda: (time := now()) > newest and time)
    wait_for(lambda: now() > between)
    return between


def actions(switch, *arguments, **options):
    return [row["action"] for row in audit(switch, *arguments, **options)]


def test_every_front_end_signs_its_changes(new_snmp, new_controller):
    snmp = new_snmp("gsmp", sections={"connections": {"pvc": "3/0/50 4/0/50 one-way"}})
    switch, gsmp = snmp.switch, new_controller(snmp.switch)
    transaction = gsmp.add_branch(A, B).transaction
    switch.cli("connect", "1/5", "2/7", "--one-way")
    snmp.set({"ifAdminStatus.1000004": "down"})

    assert switch.sql(f"SELECT actor, result, gsmp_transaction, {LABELS} FROM audit"
                      " WHERE action = 'add-branch' ORDER BY id") == [
        ("config", "ok", None, 3, 0, 50, 4, 0, 50),
        (f"gsmp:{gsmp.name}", "ok", transaction, *A, *B),
        (USER, "ok", None, 1, 5, None, 2, 7, None)]
    assert switch.sql("SELECT port, before ->> 'status', after ->> 'status' FROM audit"
                      " WHERE actor = 'snmp'") == [(4, "available", "unavailable")]
    assert sorted(switch.sql("SELECT in_vci, origin FROM branches"), key=str) == [
        (100, "gsmp"), (50, "config"), (None, "cli")]
    assert all(TIME.fullmatch(time) for time, in switch.sql("SELECT time FROM audit"))
    assert_verifies(switch)


def test_refusals_events_sessions_starts_and_stops_are_recorded(switch, gsmp):
    refused = gsmp.attempt.add_branch(A, (9, 0, 200))
    switch.cli("port", 2, "line", "down")
    switch.stop("fabric")

    assert switch.sql("SELECT action, result, gsmp_transaction, out_port FROM audit"
                      " WHERE result != 'ok'") == [
        ("add-branch", "no such port", refused.transaction, 9)]
    assert switch.sql("SELECT port, event FROM events ORDER BY id")[-1] == (2, "port-down")
    [(controller, version, opened, closed)] = switch.sql(
        "SELECT controller, version, opened_at, closed_at FROM sessions")
    assert (controller, version) == (gsmp.name, "2.0") and opened <= closed
    everything = actions(switch)
    assert (everything[0], everything[-1]) == ("start", "stop")
    assert switch.sql("SELECT action, actor FROM audit WHERE action LIKE '%-session'"
                      " AND action != 'new-session'") == [
        ("open-session", f"gsmp:{gsmp.name}"), ("close-session", "fabric")]


def test_a_changed_branch_has_its_values_before_and_after(switch, gsmp):
    gsmp.add_branch(A, B, service=1)
    gsmp.add_branch(A, B, service=5)
    gsmp.move_branch(A, B, C, service=5)
    rows = audit(switch, "--label", "1/0/100")
    assert [(row["command"], row["out_port"], row["before"] and row["before"]["service"],
             row["after"] and row["after"]["service"]) for row in rows[:2]] == [
        ("add-branch", 2, None, "room 1"), ("add-branch", 2, "room 1", "room 5")]
    assert {(row["command"], row["action"], row["out_port"]) for row in rows[2:]} == {
        ("move-branch", "delete-branch", 2), ("move-branch", "add-branch", 3)}
    assert "service room 1 -> room 5" in switch.cli("audit").stdout
    assert_verifies(switch)


def test_the_table_tells_what_each_row_did(switch, gsmp):
    def last_line(action):
        return switch.cli("audit", "--action", action).stdout.splitlines()[-1]

    gsmp.add_branch(A, B, flags="C")
    gsmp.add_branch(A, B)
    gsmp.label_range(3, "V", (0, 10))
    assert "removed" not in last_line("set-label-range")
    gsmp.reset_port(3)
    switch.stop("fabric")
    assert last_line("change-branch").endswith(" mark_congestion true -> false")
    assert last_line("set-label-range").endswith(" removed, vpi -1, max_vpi 10")
    for action in "open-session", "close-session":
        assert last_line(action).count(gsmp.name) == 1
    assert last_line("close-session").count("the switch stopped") == 1


def test_a_deleted_branch_keeps_its_lifetime_and_cells_across_a_restart(switch, gsmp):
    query = "SELECT created_by, deleted_by, cells, created_at < deleted_at FROM branch_history"
    gsmp.add_branch(A, B)
    for _ in range(3):
        assert_carries(switch)
    assert switch.stop("fabric") == 0
    assert switch.sql(query) == [(f"gsmp:{gsmp.name}", None, 3, None)]
    switch.start("fabric")
    assert_carries(switch)
    switch.cli("disconnect", "1/0/100")
    assert switch.sql(query) == [(f"gsmp:{gsmp.name}", USER, 4, 1)]


def test_filters(switch, gsmp):
    start = moment(switch)
    gsmp.add_branch(A, B)
    assert gsmp.code.delete_tree((1, 0, 101))
    middle = moment(switch)
    switch.cli("connect", "3/5", "4/5", "--one-way")
    switch.cli("port", 2, "down")
    added, refused, path, down = (row["id"] for row in audit(switch, "--since", start)
                                  if not row["action"].endswith("-session"))

    for arguments, expected in [
            (["--until", middle], [added, refused]), (["--since", middle], [path, down]),
            (["--port", 2], [added, down]), (["--label", "2/0/200"], [added]),
            (["--label", "1/0"], [added, refused]), (["--label", "4/5"], [path]),
            (["--label", "4/5/0"], []), (["--actor", "cli"], [path, down]),
            (["--actor", gsmp.name.upper()], [added, refused]), (["--actor", "cl"], []),
            (["--actor", "x' OR 1 --"], []), (["--action", "add-branch"], [added, path]),
            (["--result", "refused"], [refused]), (["--result", "no such"], [refused]),
            (["--result", "ok", "--port", 1], [added]), (["--last", 2], [path, down]),
            (["--last", 1, "--port", 1], [refused]), (["--last", 0], [])]:
        rows = audit(switch, "--since", start, *arguments)
        assert [row["id"] for row in rows
                if not row["action"].endswith("-session")] == expected, arguments


def test_times_may_have_a_zone_or_be_local_or_relative(switch):
    between = datetime.fromisoformat(moment(switch))
    switch.cli("port", 1, "down")
    there = between.astimezone(timezone(timedelta(hours=5, minutes=30)))
    assert actions(switch, "--since", there.isoformat()) == ["take-down"]
    assert actions(switch, "--since", f"{there:%Y-%m-%d %H:%M:%S.%f}",
                   env={**os.environ, "TZ": "IST-5:30"}) == ["take-down"]
    assert actions(switch, "--since", "2h") == actions(switch)
    assert actions(switch, "--until", "2h") == []


def test_bad_usage_names_its_cause(new_switch):
    switch = new_switch()
    for arguments, cause in [
            (["--since", "2026-02-30"], "not a time"), (["--label", "1"], "not a label"),
            (["--json", "--csv"], "choose one"), (["--since", "1h", "--until", "2h"], "later"),
            (["--at", "1h", "--follow"], "--at goes only"), (["verfy"], "verify"),
            (["verify", "--json"], "no options")]:
        assert cause in switch.cli("audit", *arguments, status=2).stderr
    assert "has never run" in switch.cli("audit", status=1).stderr
    assert not switch.database.exists()


def test_listings_cross_the_runs_of_the_label_indexes(switch, gsmp):
    gsmp.add_branch(A, B)
    add(gsmp, range(8300))
    gsmp.delete_tree(A)
    assert actions(switch, "--label", "2/0/200") == ["add-branch", "delete-branch"]
    assert len(audit(switch, "--label", "2/0/200", "--last", 2)) == 2
    [(last,)] = switch.sql("SELECT max(id) FROM audit")
    assert [row["id"] for row in audit(switch, "--last", 400)] == [*range(last - 399, last + 1)]


def test_text_cannot_drive_a_spreadsheet_or_a_terminal(snmp):
    switch, alias = snmp.switch, '=cmd|"x",y'
    snmp.set({"ifAlias.1000001": alias})
    assert audit(switch)[-1]["after"]["alias"] == alias
    tamper(switch, "UPDATE log SET detail = '=1+1' || char(27) || '[2J' WHERE id = 1")

    rows = list(csv.DictReader(io.StringIO(switch.cli("audit", "--csv").stdout)))
    assert json.loads(rows[-1]["after"])["alias"] == alias
    assert rows[0]["detail"].startswith("'=1+1")
    assert not any(field.startswith(tuple("=+-@")) for row in rows for field in row.values())
    assert "\x1b" not in switch.cli("audit").stdout


def test_follow_prints_rows_as_they_come(switch, gsmp):
    gsmp.add_branch(A, B)
    follow = switch.spawn("follow", [BIN / "cellgate", "-c", switch.config, "audit", "--follow",
                                     "--json", "--label", "1/0/100"], under=["nohup"])
    wait_for(lambda: "add-branch" in switch.log("follow"))
    gsmp.add_branch(C, (4, 0, 400))
    gsmp.delete_tree(A)
    wait_for(lambda: "delete-branch" in switch.log("follow"))
    follow.send_signal(signal.SIGHUP)
    gsmp.add_branch(A, B)
    wait_for(lambda: switch.log("follow").count("\n") == 3, "a row after the hangup")
    assert switch.stop("follow", signal.SIGINT) == 0
    assert [json.loads(line)["action"] for line in switch.log("follow").splitlines()] == [
        "add-branch", "delete-branch", "add-branch"]


def test_at_shows_the_connections_as_they_stood(switch, gsmp):
    def stood(time, *arguments):
        return [(row["in_vci"], row["out_vci"]) for row in audit(switch, "--at", time, *arguments)]

    times = [moment(switch)]
    for change in (lambda: gsmp.add_branch(A, B), lambda: gsmp.add_branch(A, C),
                   lambda: gsmp.delete_branch(A, B), lambda: gsmp.add_branch(A, B)):
        change()
        times.append(moment(switch))
    both = [(100, 200), (100, 300)]
    assert [stood(time) for time in times] == [[], both[:1], both, both[1:], both]
    assert stood("now", "--port", 3) == stood(times[2], "--label", "3/0/300") == both[1:]


def test_floods_become_counted_rows(switch, gsmp):
    gsmp.pipeline([gsmp.build.delete_tree(A)] * 2000, check=False)
    switch.cable(1).send(*[cell(7, 777)] * 100)
    wait_for(lambda: gsmp.port_statistics(1).in_cells == 100)
    switch.stop("fabric")
    [(rows, count)] = switch.sql("SELECT count(*), sum(count) FROM audit WHERE result != 'ok'")
    assert (rows, count) == (3, 2000)
    [(rows, count)] = switch.sql(
        "SELECT count(*), sum(count) FROM events WHERE event = 'invalid-label'")
    assert rows < 10 and count == 100


def test_history_stays_in_order_when_the_clock_is_behind_it(switch):
    switch.stop("fabric")
    tamper(switch, "UPDATE mark SET last_time = (SELECT time FROM log_end) + 3600000")
    switch.start("fabric").cli("connect", "1/0/100", "2/0/200")
    rows = audit(switch)
    assert [row["time"] for row in rows] == sorted(row["time"] for row in rows)
    assert rows[-1]["clock_time"] < rows[-1]["time"] and rows[0]["clock_time"] is None
    assert len(audit(switch, "--at", "now")) == 2
    assert_verifies(switch)


@pytest.mark.parametrize("condition, index", [
    ("in_port = 1 AND in_vpi = 0 AND in_vci = 100", "log_by_input"),
    ("out_port = 1 AND out_vpi = 5 AND out_vci IS NULL", "log_by_output"),
    ("time BETWEEN '2026-01-31T09:00' AND '2026-01-31T10:00'", "log_by_time")])
def test_a_query_by_label_or_time_uses_an_index(new_switch, condition, index):
    switch = new_switch(ports=1).start("fabric")
    plan = run("sqlite3", "-readonly", switch.database,
               f"EXPLAIN QUERY PLAN SELECT * FROM audit WHERE {condition} ORDER BY id").stdout
    assert f"SEARCH log USING INDEX {index}" in plan and "SCAN" not in plan


def test_the_manual_lists_every_column_and_its_queries_find_rows(switch, gsmp):
    manual = (ROOT / "docs/history.md").read_text()
    for view in "ports", "branches", "audit", "branch_history", "events", "sessions":
        section = manual.split(f"### `{view}`")[1].split("\n#")[0]
        for name, in switch.sql("SELECT name FROM pragma_table_info(?)", view):
            assert f"`{name}`" in section or re.match("(in|out)_", name), (view, name)

    gsmp.add_branch(A, B)
    gsmp.add_branch(*pair(0))
    assert_carries(switch)
    gsmp.delete_tree(A)
    gsmp.attempt.delete_tree(A)
    switch.cli("port", 3, "down")
    switch.cable(1).send(cell(7, 777))
    gsmp.event()
    switch.kill("fabric")
    switch.start("fabric")
    queries = re.findall(r"```sql\n(.*?)```", manual, re.S)
    assert len(queries) >= 10
    for query in queries:
        assert run("sqlite3", "-readonly", "-bail", switch.database, input=query).stdout, query
