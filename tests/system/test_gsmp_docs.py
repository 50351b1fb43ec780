"""The pages on GSMP say only what is tested, and their examples work."""

import os
import re
from pathlib import Path

import pytest

from support import gsmp_wire as wire
from support.cells import cell
from support.machine import BIN, ROOT, free_port, run


def page(name):
    return (ROOT / "docs" / name).read_text()


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def rows_with_tests(text):
    """The cells of each row, in the tables whose last column is Tests."""
    tables = re.findall(r"^\|.*\| Tests \|\n.*\n((?:\|.*\n)+)", text, re.M)
    return [[each.strip() for each in row.split("|")[1:-1]]
            for table in tables for row in table.splitlines()]


@pytest.mark.parametrize("name", ["gsmp.md", "cplane.md"])
def test_every_row_names_tests_that_exist(name):
    sources = "".join(path.read_text() for path in Path(__file__).parent.glob("test_*.py"))
    tests = set(re.findall(r"^def (test_\w+)", sources, re.M))
    rows = rows_with_tests(page(name))
    assert rows
    for *_, named in rows:
        assert set(named.replace("`", "").split(", ")) <= tests


@pytest.mark.parametrize("dialect, column", [(wire.V1, 2), (wire.V2, 3)])
def test_the_table_of_messages_is_what_the_switch_implements(bench, dialect, column):
    gsmp = bench.connect(dialect)
    rows = [row for row in rows_with_tests(page("gsmp.md")) if len(row) == 5 and row[0]]
    documented = {int(row[0]) for row in rows if row[column] == "yes"}
    unrequested = {wire.ADJACENCY, *wire.EVENTS}
    sent = [gsmp.start.request(kind) for kind in set(range(256)) - unrequested]
    replies = [gsmp.messages(transaction)[0] for transaction in sent]
    assert documented == {each.type for each in replies if each.code != 3} | unrequested


def test_the_example_of_listeners_is_valid(new_switch):
    switch = new_switch(sections={"gsmp main": None})
    switch.config.write_text(switch.config.read_text() + blocks(page("gsmp.md"), "ini")[0])
    assert "[gsmp watchers]" in switch.cli("check").stdout


def test_the_two_tenant_example(new_switch):
    text = page("cplane.md")
    ports = {address: f"127.0.0.1:{free_port()}" for address in re.findall(r"127.0.0.1:\d+", text)}
    text = re.sub(r"127.0.0.1:\d+", lambda match: ports[match[0]], text)
    switch = new_switch(ports=0)
    switch.config = switch.folder / "tenants.conf"
    switch.config.write_text(blocks(text, "ini")[0])
    switch.start("run")

    (transcript,) = blocks(text, "console")
    commands = re.findall(r"^\$ (.*)", transcript, re.M)
    script = "".join(f"echo '$ {command}'\n{command} 2>&1\n" for command in commands)
    environment = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    assert run("sh", "-c", script, cwd=switch.folder, env=environment).stdout == transcript

    for number in 1, 2:
        switch.add_port(number, local=ports[f"127.0.0.1:1000{number}"],
                        remote=ports[f"127.0.0.1:2000{number}"])
    cables = switch.cable(1), switch.cable(2)
    cables[0].send(cell(0, 100), cell(0, 200))
    assert cables[1].receive() == cell(0, 250)
