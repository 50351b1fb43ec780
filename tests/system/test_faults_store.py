"""A database that cannot be written, cannot be trusted, or may only be read."""

import resource
import shutil
from contextlib import closing, contextmanager

import pytest

from support.history import (UNPRIVILEGED, SmallDisk, add, assert_carries, assert_verifies, audit,
                             branches, delete, modes, pair, store_condition, tamper,
                             wait_for_store, writable)
from support.machine import BIN, run, wait_for

A, B = (1, 0, 100), (2, 0, 200)
OUT_OF_RESOURCES = 15
CANNOT_COMMIT = "warning: the store cannot commit"


@contextmanager
def write_lock(switch):
    with writable(switch) as database:
        database.execute("BEGIN IMMEDIATE")
        yield "locked by another program"


@contextmanager
def failing_writes(switch):
    """No file of the fabric's may grow past its first page, which leaves room only for its log."""
    pid = switch.processes["fabric"].pid
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (4096, before[1]))
    yield "cellgate.db"
    resource.prlimit(pid, resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("fault", [write_lock, failing_writes])
def test_the_switch_rides_out_a_store_that_cannot_commit(new_snmp, new_controller, fault):
    snmp = new_snmp("gsmp", traps=True)
    switch = snmp.switch
    switch.expect(CANNOT_COMMIT)
    gsmp, other = new_controller(switch), new_controller(switch)
    gsmp.add_branch(A, B)

    with fault(switch) as cause:
        accepted = gsmp.start.add_branch(*pair(0))
        wait_for_store(switch, "failed")
        assert cause in store_condition(switch)["detail"]
        snmp.wait("cellgateStoreState.0", "failing")
        assert cause in snmp.trap("cellgateStoreFailing")["cellgateStoreCause.0"]

        assert_carries(switch)
        assert_carries(switch, *pair(0))
        assert other.code.add_branch(*pair(1)) == OUT_OF_RESOURCES
        assert cause in switch.cli("connect", "3/5", "4/5", status=1).stderr
        assert snmp.refusal({"ifAlias.1000001": "x"}) == "resourceUnavailable"
        assert A in other.connections(1)
        assert accepted not in gsmp.answered and branches(switch) == {(A, B)}

    gsmp.reply(accepted)
    assert branches(switch) == {(A, B), pair(0)}
    snmp.trap("cellgateStoreRecovered")
    other.add_branch(*pair(1))
    assert len(audit(switch, "--result", "cannot commit")) == 3
    assert cause in audit(switch, "--action", "store-recovered")[0]["detail"]
    assert_verifies(switch)


def test_a_disk_that_is_really_full(new_switch, new_controller):
    switch = new_switch(sections={"switch": {"run-dir": "run"}})
    switch.expect(CANNOT_COMMIT + ".*the disk is full")
    with closing(SmallDisk(switch.database.parent)) as disk:
        switch.start("fabric", "gsmp", under=disk.enter)
        gsmp, other = new_controller(switch), new_controller(switch)
        gsmp.add_branch(A, B)
        disk.fill()
        waiting = gsmp.send(*(gsmp.build.add_branch(*pair(number)) for number in range(6000)))
        wait_for_store(switch, "failed")
        assert_carries(switch)
        assert other.code.add_branch((3, 5), (4, 5)) == OUT_OF_RESOURCES

        disk.empty()
        codes = [gsmp.reply(transaction, check=False).code for transaction in waiting]
        assert set(codes) <= {0, OUT_OF_RESOURCES}
        wait_for_store(switch, "ok")
        other.add_branch((3, 5), (4, 5))
        said = run(*disk.enter, BIN / "cellgate", "-c", switch.config, "audit", "verify").stdout
        assert f"branches: {codes.count(0) + 2})" in said and "ok: the live" in said


def test_what_was_never_stored_was_never_acknowledged(switch, gsmp):
    switch.expect(f"{CANNOT_COMMIT}|stopped before the store had saved everything")
    gsmp.add_branch(A, B)
    with write_lock(switch):
        accepted = gsmp.start.add_branch(*pair(0))
        wait_for_store(switch, "failed")
        assert switch.stop("fabric") == 0
        switch.start("fabric")  # and it forwards, even though it cannot write
        assert_carries(switch)
    wait_for_store(switch, "ok")
    assert accepted not in gsmp.answered and branches(switch) == {(A, B)}
    assert_verifies(switch)


def test_an_open_reader_delays_nothing_and_the_wal_shrinks_after_it(switch, gsmp):
    wal = switch.database.with_name("cellgate.db-wal")
    with writable(switch) as reader:
        reader.execute("BEGIN")
        assert reader.execute("SELECT count(*) FROM branches").fetchall() == [(0,)]
        while wal.stat().st_size < 5 << 20:
            for number in range(20):
                add(gsmp, [number])
            delete(gsmp, range(20))
        gsmp.add_branch(A, B)
        assert_carries(switch)
        assert store_condition(switch)["status"] == "ok"
        assert reader.execute("SELECT count(*) FROM branches").fetchall() == [(0,)]
    wait_for(lambda: wal.stat().st_size < 1 << 20, "the WAL to shrink")
    assert_verifies(switch)


def overwrite(offset, data):
    def damage(switch):
        with open(switch.database, "r+b") as file:
            file.seek(offset)
            file.write(data)
    return damage


def damage_table(name):
    def damage(switch):
        [(page, size)] = switch.sql(
            "SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size WHERE name = ?", name)
        overwrite((page - 1) * size, b"\xff" * size)(switch)
    return damage


def truncate(switch):
    switch.database.write_bytes(switch.database.read_bytes()[:20000])


def by_sql(script):
    return lambda switch: tamper(switch, script)


def test_a_database_that_cannot_be_trusted_is_refused_and_left_untouched(switch, gsmp, tmp_path):
    add(gsmp, range(300))
    switch.stop("gsmp")
    switch.stop("fabric")
    sound = shutil.copy(switch.database, tmp_path / "sound.db")
    corrupt = "is corrupt", "restore a backup"
    for damage, (cause, advice) in [
            (overwrite(0, b"not a database at all"), corrupt), (truncate, corrupt),
            (damage_table("branch"), corrupt), (damage_table("log_by_time"), corrupt),
            (by_sql("UPDATE port SET status = 'sideways'"), corrupt),
            (by_sql("UPDATE branch SET origin = 77"), corrupt),
            (by_sql("DELETE FROM port WHERE port = 2"), corrupt),
            (by_sql("DELETE FROM mark"), corrupt), (by_sql("DROP TABLE room"), corrupt),
            (by_sql("PRAGMA user_version = 2"), ("format 2, from a later", "upgrade")),
            (by_sql("PRAGMA application_id = 7"), ("not a Cellgate database", "move it aside"))]:
        shutil.copy(sound, switch.database)
        damage(switch)
        before = switch.database.read_bytes()
        said = run("cellgate-fabric", "-c", switch.config, status=1).stderr
        assert str(switch.database) in said and cause in said and advice in said, said
        switch.cli("audit", "verify", status=1)
        assert switch.database.read_bytes() == before
        assert not switch.database.with_name("cellgate.db-wal").stat().st_size


def test_two_fabrics_cannot_share_a_database(new_switch):
    first = new_switch(ports=1).start("fabric")
    second = new_switch(ports=1, sections={
        "switch": {"state-dir": first.database.parent, "run-dir": "run"}})
    assert "already" in run("cellgate-fabric", "-c", second.config, status=1).stderr
    assert_verifies(first)


def test_a_connection_whose_port_has_left_the_configuration_is_removed(switch, gsmp):
    gsmp.add_branch(A, B)
    gsmp.add_branch(A, (4, 0, 400))
    switch.cli("connect", "4/5", "3/5", "--one-way")
    switch.stop("fabric")
    del switch.sections["port 4"]
    switch.write()
    switch.start("fabric")
    assert branches(switch) == {(A, B)}
    assert {(row["in_port"], row["out_port"], row["actor"])
            for row in audit(switch, "--action", "delete-branch")} == {
        (1, 4, "config"), (4, 3, "config")}
    assert_carries(switch)
    assert_verifies(switch)


def as_auditor(switch):
    """Leaves the owner only the access that everyone else has."""
    state = switch.database.parent
    return modes({path: (path.stat().st_mode & 0o7) * 0o111 for path in [*state.iterdir(), state]})


def unprivileged_cli(switch, *arguments, **options):
    return run(*UNPRIVILEGED, BIN / "cellgate", "-c", switch.config, *arguments, **options)


@pytest.mark.parametrize("ending", ["running", "stop", "kill"])
def test_read_access_is_enough_to_query(new_switch, tmp_path, ending):
    switch = new_switch(ports=2).start("fabric", umask=0o022)
    switch.cli("connect", "1/0/100", "2/0/200")
    if ending != "running":
        getattr(switch, ending)("fabric")
    with as_auditor(switch):
        assert run(*UNPRIVILEGED, "sqlite3", switch.database,
                   "SELECT count(*) FROM branches").stdout == "2\n"
        assert run(*UNPRIVILEGED, "sqlite3", switch.database, "DELETE FROM log",
                   status=None).returncode
        assert unprivileged_cli(switch, "audit").stdout.count("add-branch") == 2
        assert "1/0/100" in unprivileged_cli(switch, "audit", "--at", "now").stdout
        said = unprivileged_cli(switch, "audit", "verify").stdout
        assert ("may not enter" if ending == "running" else "not running") in said
        unprivileged_cli(switch, "backup", tmp_path / "copy.db")


def test_read_access_is_enough_after_the_owner_s_shell_has_removed_the_wal(new_switch):
    switch = new_switch(ports=1).start("fabric", umask=0o022)
    switch.stop("fabric")
    run("sqlite3", switch.database, "SELECT * FROM ports")
    assert not switch.database.with_name("cellgate.db-wal").exists()
    with as_auditor(switch):
        assert "start" in unprivileged_cli(switch, "audit").stdout
        assert run(*UNPRIVILEGED, "sqlite3", f"{switch.database.as_uri()}?immutable=1",
                   "SELECT count(*) FROM ports").stdout == "1\n"
        switch.spawn("follow", [BIN / "cellgate", "-c", switch.config, "audit", "--follow"],
                     under=UNPRIVILEGED)
        wait_for(lambda: "stop" in switch.log("follow"))
    switch.start("fabric", umask=0o022).cli("port", 1, "down")
    wait_for(lambda: "take-down" in switch.log("follow"), "the follower to see the new run")
    assert switch.stop("follow") == 0


def test_without_the_run_folder_a_user_commands_nothing(new_switch):
    switch = new_switch(ports=2).start("fabric", umask=0o022)
    before = audit(switch)
    assert switch.run_dir.stat().st_mode & 0o007 == 0
    with as_auditor(switch):
        for command in (["connect", "1/5", "2/5"], ["disconnect", "1/5"], ["port", 1, "down"],
                        ["reload"]):
            assert "may not enter" in unprivileged_cli(switch, *command, status=1).stderr
    assert audit(switch) == before
