"""The examples of docs/qos.md, run as a reader would run them."""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

from support.machine import BIN, run

ROOT = Path(__file__).parents[2]


def test_the_example_accounts_for_its_cells_and_draws_them(tmp_path):
    plot = tmp_path / "plot.svg"
    table = run(sys.executable, ROOT / "contrib/qos-example/measure.py", plot, "--programs", BIN)
    rows = re.findall(r"^With.* (CBR|UBR) +(\d+) +\d+ +(\d+) ", table.stdout, re.M)
    assert [row[:2] for row in rows] == [("CBR", "12000"), ("UBR", "20000")] * 2
    _, _, cbr_lost, ubr_lost = (int(row[2]) for row in rows)
    assert cbr_lost == 0 < ubr_lost
    assert len(ElementTree.parse(plot).findall(".//{*}polyline")) == 4


def test_the_gsmpctl_lines_do_what_the_page_says(switch):
    for line in re.findall(r"^gsmpctl (.*)", (ROOT / "docs/qos.md").read_text(), re.M):
        run("gsmpctl", "--tcp", f"127.0.0.1:{switch.gsmp_port}", *line.split())
    trace = switch.cli("trace", "1/0/100").stdout
    assert "tags cells beyond 1000 cells/s" in trace and "weighted" in trace
