"""gsmpctl's help, and the mistakes that it finds before it connects."""

import os
import re
import socket

import pytest

from support.gsmpctl import Gsmpctl, MockSwitch
from support.machine import ROOT, run

ADD = "add-branch 1/0/100 2/0/200"
SCRIPT = "# two connections\nadd-branch 1/0/100 2/0/200 --priority 3\n\nloopback 2 internal 9\n"


@pytest.fixture
def offline():
    """A gsmpctl that must not connect."""
    with MockSwitch() as mock:
        yield Gsmpctl(mock.port)
    assert not mock.connected


def test_every_command_has_help_with_an_example_that_parses_and_a_manual_entry(offline):
    overview = offline("--help").stdout
    commands = re.findall(r"^  ([a-z-]+) ", overview.split("\nOptions:")[0], re.M)
    manual = run("man", "-l", "--warnings", ROOT / "contrib/gsmpctl/gsmpctl.1",
                 env=os.environ | {"MANWIDTH": "1000", "LC_ALL": "C"})
    assert len(commands) == 31 and not manual.stderr
    examples = {"1.1": [], "2.0": []}
    for command in commands:
        text = offline(f"{command} --help").stdout
        assert text.startswith(f"Usage: gsmpctl {command} ")
        assert max(map(len, (overview + text).splitlines())) <= 80
        for name in command, *re.findall(r"^  (--[a-z-]+)", overview + text, re.M):
            assert re.search(rf"^ +{name}\b", manual.stdout, re.M), name
        example = text.split("Example:\n  gsmpctl ")[1]
        if command not in ("watch", "run", "help"):
            examples["1.1" if "1.1" in example else "2.0"].append(
                re.sub(r"--(json|tcp|dialect).*", "", example).strip())
    for dialect, lines in examples.items():
        said = offline.script([*lines, "stop"], "--dialect", dialect, status=1).stderr
        assert f':{len(lines) + 1}: there is no command "stop"' in said
    assert offline("help qos").stdout == offline("qos --help").stdout
    assert re.fullmatch(r"gsmpctl \d+\.\d+\.\d+\n", offline("--version").stdout)


def test_bad_usage_says_what_is_wrong(offline):
    for words, said in [
        ("", "the command is missing"),
        ("add-brnch", 'did you mean "add-branch"?'),
        ("ports --jsn", 'did you mean "--json"?'),
        ("ports 1", '"1" is one word too many'),
        ("port 0", 'the port is a number from 1 to 1000000, not "0"'),
        ("add-branch 1/0/100", "the output label is missing"),
        ("add-branch 1/0/100 2/0/65536", "a VCI runs from 0 to 65535"),
        ("add-branch 1/0/100 2/5", "must both be channels or both be paths"),
        (f"{ADD} --pcr 5", "add-branch takes no --pcr"),
        (f"{ADD} --priority 1 --profile 2", "--priority and --profile cannot go together"),
        (f"{ADD} --dialect 1.1 --bidirectional", "GSMP 1.1 has no --bidirectional"),
        (f"{ADD} --dialect 1.1 --profile 3", "GSMP 1.1 has no --profile"),
        (f"{ADD} --dialect 1.1 --scheduler 300", "GSMP 1.1 has no --scheduler"),
        (f"{ADD} --dialect cplane --mark-congestion", "GSMP cplane has no --mark-congestion"),
        ("add-branch 1/5 2/6 --dialect 1.1", "GSMP 1.1 has no paths"),
        ("delete-tree 1/5 --dialect 1.1", "GSMP 1.1 has no paths"),
        ("set-rate 1 5 --dialect 1.1", "GSMP 1.1 has no set-rate"),
        ("verify-tree 1/0/100 1", "GSMP 2.0 has no verify-tree"),
        ("delete-all 1 --direction both", "GSMP 2.0 has no --direction"),
        ("delete-branch 1/0/1 2/0/2 1/0/3 2/0/4 --dialect 1.1", "one branch at a time"),
        ("delete-branch" + " 1/0/1 2/0/2" * 75, "do not fit in one message"),
        ("activity" + " 1/0/1" * 200, "do not fit in one message"),
        ("loopback 1 inward 5", 'internal, external or bothway, not "inward"'),
        ("set-range 1 9-3", "not a rising range"),
        ("qos-branch 1/5 2/6 --scr 5", "--scr needs --pcr"),
        ("qos-branch 1/5 2/6 --pcr 5 --scr 6", "--scr cannot be above --pcr"),
        ("qos-branch 1/5 2/6 --pcr 9 --scr 1 --mbs 4000000000", "too long for GSMP"),
        ("qos-branch 1/5 2/6 --pcr 10000 --scr 100 --mbs 500", "may last 4.29 s"),
        ("qos-branch 1/5 2/6 --class 1 --shape 5", "--class and --shape cannot go together"),
        ("class 1 1 --police 5 --excess tag,", "an excess action is tag, discard or diff"),
        ("ports --partition 1", "--partition needs --dialect cplane"),
        ("ports --dialect 3", "the dialect is 1.1, 2.0 or cplane"),
        ("ports --name me", "--name is written like"),
        ("ports --channel 0/15", "--channel needs --atm"),
        ("\x1b[2J", r'no command "\x1b[2J"'),
    ]:
        assert said in offline.fails(words, status=2), words


def test_a_mistake_in_a_script_names_its_line_and_nothing_is_sent(offline, tmp_path):
    path = tmp_path / "commands"
    for line, said in [("delete-tre 1/0/100", 'did you mean "delete-tree"?'),
                       (f"{ADD} --priorty 1", 'did you mean "--priority"?'),
                       ("ports --json", "--json belongs on the command line"),
                       ("watch", "watch belongs on the command line"),
                       ("verify-tree 1/0/100 1", "GSMP 2.0 has no verify-tree"),
                       ("activity" + " 1/0/1" * 100_000, "fewer than 256 words")]:
        path.write_text(f"{SCRIPT}{line}\n")
        assert re.match(rf"gsmpctl: {path}:5: .*{re.escape(said)}", offline.fails(f"run {path}"))


def test_a_script_that_cannot_be_read_is_refused(offline, tmp_path):
    path = tmp_path / "commands"
    assert "No such file" in offline.fails(f"run {path}")
    path.write_bytes(b"ports\n\0\0\0")
    assert "not a text file" in offline.fails(f"run {path}")
    os.truncate(path, (256 << 20) + 1)
    assert "larger than the limit of 256 MiB" in offline.fails(f"run {path}")


def test_a_script_means_the_same_however_it_was_saved(tmp_path):
    def sent(content):
        (tmp_path / "commands").write_bytes(content)
        with MockSwitch() as mock:
            Gsmpctl(mock.port)("run", tmp_path / "commands")
        return mock.requests

    plain = sent(SCRIPT.encode())
    assert len(plain) == 2
    for content in [SCRIPT.encode("utf-8-sig"), SCRIPT.encode("utf-16"), SCRIPT.encode("utf-16-be"),
                    SCRIPT.replace("\n", "\r\n").encode(), SCRIPT.upper().rstrip().encode(),
                    SCRIPT.replace("\n", "\t; caf\xe9\n\t  ").encode("latin-1"),
                    SCRIPT.replace(" ", " " * 70_000).encode()]:
        assert sent(content) == plain


def test_a_port_where_nothing_listens_is_named():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        port = unheard.getsockname()[1]
        assert Gsmpctl(port).fails("ports") == (
            f"gsmpctl: cannot reach the switch at 127.0.0.1:{port}: Connection refused\n")
