"""How long a question takes when the history has 5 million audit rows."""

from statistics import median

from report import duration, row, verdict
from rig import ROUNDS, scratch, timed
from support.history import tamper
from support.machine import run
from support.switch import Switch

ROWS = 5_000_000
TARGET = 0.1

# The rows that the store would write for branches with scattered labels, each added and then
# deleted, one row every 100 ms from the start of 2020. Setting them up for real takes minutes.
FILL = f"""
PRAGMA synchronous = OFF;
BEGIN;
DELETE FROM log;
INSERT OR IGNORE INTO word VALUES
    (101, 'gsmp:02:00:00:00:00:09'), (102, 'add-branch'), (103, 'delete-branch');
WITH RECURSIVE counter(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM counter LIMIT {ROWS}),
    made AS (SELECT n, n % 2 AS gone, n / 2 * 2654435761 % 1000003 AS label FROM counter)
INSERT INTO log (id, time, actor, action, command, result, gsmp_transaction, partition_id, port,
    in_port, in_vpi, in_vci, out_port, out_vpi, out_vci, branch, effect, origin, cross_connect,
    service, created_at, created_by, cells)
SELECT n + 1, strftime('%Y-%m-%dT%H:%M:%fZ', 1577836800 + n / 10.0, 'unixepoch'), 101, 102 + gone,
    102 + gone, (SELECT id FROM word WHERE text = 'ok'), n, 0, 1,
    1, label / 60000, 32 + label % 60000, 2, label / 60000, 32 + label % 60000, n / 2 + 1,
    1 - 2 * gone, 0, 1000000001 + n / 2, 0, iif(gone, 1577836800000 + (n - 1) * 100, NULL),
    iif(gone, 101, NULL), iif(gone, n, NULL)
FROM made;
COMMIT;
"""

LABEL = "in_port = 1 AND in_vpi = 7 AND in_vci = 100"
MINUTE = "2020-01-03T12:00:00.000Z", "2020-01-03T12:00:59.999Z"


def questions(switch):
    """Each is a whole command, so its time includes starting the program and opening the file."""
    shell = "sqlite3", "-readonly", switch.database
    audit = "cellgate", "-c", switch.config, "audit", "--csv"
    return {
        "`cellgate audit --label`": [*audit, "--label", "1/7/100"],
        "`cellgate audit`, one minute": [*audit, "--since", MINUTE[0], "--until", MINUTE[1]],
        "SQL by label": [*shell, f"SELECT * FROM audit WHERE {LABEL} ORDER BY id"],
        "SQL, one minute": [*shell, "SELECT * FROM audit WHERE time BETWEEN '{}' AND '{}'"
                            " ORDER BY id".format(*MINUTE)],
        "SQL, a label's lifetimes": [*shell, f"SELECT * FROM branch_history WHERE {LABEL}"],
    }


def query_times(folder):
    """The median seconds for each question."""
    switch = Switch(folder / "switch").start("fabric")
    assert not switch.close()
    tamper(switch, FILL)
    times = {}
    for name, command in questions(switch).items():
        assert len(run(*command).stdout.splitlines()) > 1, f"{name} found nothing"
        times[name] = median(timed(run, *command) for _ in range(ROUNDS))
    return times


def history():
    with scratch() as folder:
        for name, seconds in query_times(folder).items():
            row(f"{ROWS:,} audit rows: {name}", duration(seconds),
                target=verdict(f"< {duration(TARGET)}", seconds < TARGET))
