"""Runs the parts named on the command line, or all, and prints a table of medians and ratios."""

import sys

import report
from audit_query import history
from cell_rows import cells, ports
from rig import stop_on_sigterm
from scale_rows import scale
from setup_rows import setups

PARTS = {part.__name__: part for part in (cells, ports, setups, scale, history)}


def main(names):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"no part is called {unknown.pop()}; there are {', '.join(PARTS)}")
    stop_on_sigterm()
    report.heading()
    for name in names or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
