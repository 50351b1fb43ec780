"""cellgate top, in tmux."""

import re

import pytest

from support.cells import cell
from support.machine import BIN, run, wait_for

TITLES = ["Ports", "Busiest connections", "Queues", "Controllers", "Recent events"]


class Terminal:
    def __init__(self, switch, options="", environment=""):
        self.folder = switch.folder
        self.tmux("-f", "/dev/null", "new-session", "-d", "-x", 80, "-y", 24, "sh", "-c",
                  f'trap : INT; {environment} "$0" -c "$1" top {options}; '
                  'echo "ended with $?"; read -r line',
                  BIN / "cellgate", switch.config)

    def tmux(self, *arguments, **options):
        return run("tmux", "-S", "tmux", *arguments, cwd=self.folder, **options).stdout

    def resize(self, width, height):
        self.tmux("resize-window", "-x", width, "-y", height)

    def wait(self, pattern, meanwhile=lambda: None):
        """Returns the screen once it matches."""
        def look():
            meanwhile()
            self.screen = self.tmux("capture-pane", "-p")
            return re.search(pattern, self.screen, re.M)
        try:
            wait_for(look, pattern)
        except AssertionError as failure:
            raise AssertionError(f"{failure}\n{self.screen}") from None
        return self.screen


@pytest.fixture
def top(new_switch):
    """Opens terminals on switches, and closes them before the switches stop."""
    terminals = []

    def start(switch, **how):
        terminals.append(Terminal(switch, **how))
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.tmux("kill-server", status=None)


def test_every_panel_shows_narrow_and_wide(new_switch, new_controller, top):
    switch = new_switch(sections={"port 2": {"rate": 100}}).start("fabric", "gsmp")
    gsmp = new_controller(switch)
    for vci in 100, 101, 102:
        gsmp.add_branch((1, 0, vci), (2, 0, vci + 100))
    switch.cli("port", 4, "line", "down")
    terminal = top(switch)

    def send():
        switch.cable(1).send(*[cell(0, 101)] * 20, cell(0, 100))

    screen = terminal.wait(r"^1/0/101 +\d+ +2/0/201 +gsmp.*\n1/0/100 (.*\n)+Recent.*\n.*\n.*down",
                           send)
    assert all(title in screen for title in TITLES) and "1/0/102" not in screen
    assert re.search(r"^ +1 +up +[1-9]\d* +0 ", screen, re.M) and "line down" in screen
    assert re.search(r"DEPTH.*\n +2 +0 +[1-9]", screen)
    assert re.search(f"{gsmp.name} +2.0", screen)

    terminal.resize(160, 40)
    terminal.wait(r"^Ports +Queues")
    terminal.resize(34, 24)
    terminal.wait(r"^PORT +STATE +IN/S +OUT/S$(.*\n)+Recent events")
    terminal.resize(3, 2)
    terminal.wait(r"\ACel$")
    terminal.resize(80, 24)
    terminal.tmux("send-keys", "q")
    assert "Ports" not in terminal.wait("ended with 0")


def test_it_scrolls_and_outlives_the_fabric(new_switch, top):
    switch = new_switch(ports=40).start("fabric")
    terminal = top(switch)
    terminal.wait(r"^Ports 1-\d+ of 40")
    terminal.tmux("send-keys", *["NPage"] * 5)
    terminal.wait(r"^Ports \d+-40 of 40")
    switch.kill("fabric")
    terminal.wait("not running")
    switch.start("fabric")
    terminal.wait("^Ports")
    terminal.tmux("send-keys", "C-c")
    terminal.wait("ended with 0")


def test_it_finds_a_busy_connection_in_a_table_too_large_to_read_at_once(new_switch, top):
    pvcs = [f"1/0/{vci} 2/0/{vci}" for vci in range(32, 17032)]
    switch = new_switch(sections={"connections": {"pvc": pvcs}}).start("fabric")
    top(switch).wait(r"found so far.*\n.*\n2/0/17000 ",
                     lambda: switch.cable(2).send(cell(0, 17000)))


def test_rates_do_not_wait_for_a_long_interval(new_switch, top):
    switch = new_switch(sections={"connections": {"pvc": "1/0/100 2/0/200"}}).start("fabric")
    switch.spawn("sender", [BIN / "cellhost", "-c", switch.config, "send", "1/0/100", "--count",
                            "0", "--rate", "200"])
    wait_for(lambda: switch.show("ports")[0]["in_cells"], "traffic")
    top(switch, options="--interval 3600").wait(r"^ +1 +up +[1-9](.*\n)+1/0/100 +[1-9]")


def test_a_terminal_that_cannot_move_its_cursor_is_refused(new_switch, top):
    top(new_switch().start("fabric"), environment="TERM=dumb").wait(
        "cannot drive this terminal.*\nended with 1")


def test_it_needs_a_terminal(new_switch):
    assert "needs a terminal" in new_switch().cli("top", status=1).stderr
