"""Keeping the history: verification, retention and backups."""

import fcntl
import os
import resource
import shutil
import signal
import threading

import pytest

from support.history import (add, assert_carries, assert_verifies, audit, branches, delete, pair,
                             tamper)
from support.machine import run, wait_for


class Churn(threading.Thread):
    """Adds and deletes connections, and changes a port, until the `with` ends."""

    def __init__(self, gsmp):
        super().__init__()
        self.gsmp, self.rounds, self.stopping = gsmp, 0, False

    def run(self):
        while not self.stopping:
            add(self.gsmp, range(5000, 5200))
            self.gsmp.set_rate(3, 1000 + self.rounds)
            delete(self.gsmp, range(5000, 5200))
            self.rounds += 1

    def __enter__(self):
        self.start()
        wait_for(lambda: self.rounds)

    def __exit__(self, *_):
        assert self.is_alive()
        self.stopping = True
        self.join()


def test_verify_finds_each_kind_of_meddling(switch, gsmp, new_switch):
    add(gsmp, range(4))
    delete(gsmp, [3])
    gsmp.take_down(4)
    gsmp.bring_up(4)
    copy = new_switch()
    copy.database.parent.mkdir()
    for meddling, finding in [
            ("DELETE FROM branch WHERE id = 1", "branch 1/1/32 2/1/32 is in the history, but"),
            ("UPDATE branch SET output = output + 9", "branch 1/1/32 2/1/41 is stored, but"),
            ("UPDATE branch SET service = 48", "is not stored like that"),
            ("UPDATE port SET alias = 'x' WHERE port = 2", '"alias":"x"} is or was stored'),
            ("INSERT INTO setting VALUES ('x', 1)", 'setting {"name":"x"'),
            ("DELETE FROM log WHERE id = 1", "rows between 0 and 2 are missing"),
            ("DELETE FROM log WHERE branch = 4", "are missing"),
            ("UPDATE log SET effect = 0 WHERE branch = 4 AND effect = 1", "is not added once"),
            ("UPDATE log SET time = '2001' WHERE id = 3", "row 3 is earlier")]:
        switch.cli("backup", copy.database)
        assert_verifies(copy, live=False)
        tamper(copy, meddling)
        done = copy.cli("audit", "verify", status=1)
        assert finding in done.stdout and "verification failed" in done.stderr, meddling
        copy.database.unlink()


def test_verify_finds_a_database_that_agrees_with_itself_but_not_with_the_fabric(switch, gsmp):
    add(gsmp, range(2))
    tamper(switch, "UPDATE branch SET origin = 2 WHERE id = 1;"
                   "UPDATE log SET origin = 2 WHERE branch = 1")
    said = switch.cli("audit", "verify", status=1).stdout
    assert "ok: the history" in said and "branch 1/1/32 2/1/32 is live, but" in said


def test_verify_passes_while_changes_go_on_and_leaves_no_trace(switch, gsmp):
    add(gsmp, range(2500))
    with Churn(gsmp):
        for _ in range(4):
            assert_verifies(switch)
    assert audit(switch, "--actor", "cli") == []


def test_history_older_than_max_age_goes(switch, gsmp):
    add(gsmp, range(10))
    delete(gsmp, range(5))
    gsmp.take_down(3)
    [(first, last)] = switch.sql("SELECT min(time), max(id) FROM audit")
    switch.sections["history"] = {"max-age": "1s"}
    switch.write()
    switch.cli("reload")
    wait_for(lambda: {row["action"] for row in audit(switch)} == {"prune"}, "pruning")

    assert audit(switch)[0]["id"] > last and audit(switch)[0]["actor"] == "fabric"
    assert switch.sql("SELECT * FROM events") == []
    assert switch.sql("SELECT count(*), max(deleted_at) FROM branch_history") == [(5, None)]
    assert len(audit(switch, "--at", "now")) == 5
    assert "has been pruned" in switch.cli("audit", "--at", first, status=1).stderr
    delete(gsmp, [5])
    assert_verifies(switch)

    switch.stop("fabric")
    switch.start("fabric")
    assert branches(switch) == {pair(number) for number in range(6, 10)}
    tamper(switch, "DELETE FROM branch WHERE id = 10")
    assert "is in the history, but" in switch.cli("audit", "verify", status=1).stdout


def test_max_size_bounds_the_database(new_switch, new_controller):
    switch = new_switch(sections={"history": {"max-size": "1MB"}}).start("fabric", "gsmp")
    gsmp = new_controller(switch)
    add(gsmp, range(100))
    for _ in range(3):
        add(gsmp, range(100, 2100))
        delete(gsmp, range(100, 2100))
    wait_for(lambda: switch.sql("SELECT (page_count - freelist_count) * page_size <= 1e6 FROM"
                                " pragma_page_count, pragma_freelist_count, pragma_page_size")
             == [(1,)], "pruning")
    [(oldest, kept)] = switch.sql("SELECT min(id), count(*) FROM audit")
    assert oldest > 1000 and kept > 200
    assert "max-size" in audit(switch, "--action", "prune")[0]["detail"]
    assert_verifies(switch)


def test_a_switch_starts_from_a_backup_taken_under_load(switch, gsmp, new_switch):
    gsmp.add_branch((1, 0, 100), (2, 0, 200))
    twin = new_switch()
    twin.database.parent.mkdir()
    with Churn(gsmp):
        switch.cli("backup", twin.database)
    assert list(twin.database.parent.iterdir()) == [twin.database]
    assert run("sqlite3", twin.database, "PRAGMA integrity_check").stdout == "ok\n"
    twin.start("fabric")
    assert_carries(twin)
    assert_verifies(twin)
    assert twin.sql("SELECT * FROM sessions WHERE closed_at IS NULL") == []


def test_a_backup_can_replace_a_database_that_crashed(switch, gsmp, tmp_path):
    add(gsmp, range(3))
    switch.cli("backup", "file:a copy?", cwd=tmp_path)
    add(gsmp, range(3, 500))
    switch.kill("fabric")
    shutil.copy(tmp_path / "file:a copy?", switch.database)
    for command in ["audit"], ["audit", "verify"], ["backup", tmp_path / "mixed.db"]:
        assert "start the switch first" in switch.cli(*command, status=1).stderr
    switch.start("fabric")
    assert branches(switch) == {pair(number) for number in range(3)}
    assert_verifies(switch)


@pytest.mark.parametrize("name, limit, cause", [
    ("cellgate.conf", None, "exists already"), ("missing/copy.db", None, "No such file"),
    ("copy.db", 8192, "cannot back up")])
def test_a_backup_that_fails_leaves_everything_as_it_was(new_switch, name, limit, cause):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    switch = new_switch(ports=1).start("fabric")
    before = set(switch.folder.iterdir()), switch.config.read_bytes()
    done = switch.cli("backup", switch.folder / name, status=1, preexec_fn=limit and limit_files)
    assert cause in done.stderr
    assert (set(switch.folder.iterdir()), switch.config.read_bytes()) == before


@pytest.mark.skipif(not os.path.exists("/proc/sys/fs/dir-notify-enable"), reason="no F_NOTIFY")
def test_an_interrupted_backup_leaves_no_file(new_switch, tmp_path):
    def stop_at_the_first_write():
        fcntl.fcntl(watch, fcntl.F_SETSIG, signal.SIGTERM)
        fcntl.fcntl(watch, fcntl.F_NOTIFY, fcntl.DN_MODIFY)

    switch, folder = new_switch(ports=1).start("fabric"), tmp_path / "backups"
    folder.mkdir()
    watch = os.open(folder, os.O_RDONLY)
    switch.cli("backup", folder / "copy.db", status=-signal.SIGTERM, pass_fds=[watch],
               preexec_fn=stop_at_the_first_write)
    os.close(watch)
    assert not list(folder.iterdir())
