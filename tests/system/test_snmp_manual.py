"""The tour in docs/snmp.md, run as it is written but on free ports."""

import functools
import os
import re

from support.machine import BUILD, ROOT, free_port, run, wait_for


def test_the_tour(new_switch):
    ports = functools.cache(lambda written: free_port())
    page = re.sub(r"127\.0\.0\.1:(\d+)", lambda match: f"127.0.0.1:{ports(match[1])}",
                  (ROOT / "docs/snmp.md").read_text())
    shell = new_switch()
    (shell.folder / "lab.conf").write_text(re.search(r"```ini\n(.*?)```", page, re.S)[1])
    (shell.folder / "build").symlink_to(BUILD)
    options = {"cwd": shell.folder,
               "env": {**os.environ, "SNMP_PERSISTENT_DIR": str(shell.folder / "snmp")}}
    session = "".join(re.findall(r"```console\n(.*?)```", page, re.S)).replace("\\\n", "")
    (exports, _), *steps = (step.split("\n", 1)
                            for step in re.split(r"^\$ ", session, flags=re.M)[1:])
    assert len(steps) >= 10

    for command, shown in steps:
        pattern = re.compile(".*".join(re.escape(part.strip()) for part in shown.split("...")),
                             re.S)
        line = ["bash", "-c", f"{exports}; exec {command.removesuffix('&')}"]
        if command.endswith("&"):
            shell.spawn(command.split()[0], line, **options)
        walks = command.startswith("snmpwalk")
        printed = "" if walks or command.endswith("&") else run(*line, **options).stdout

        def screen():
            again = run(*line, status=None, **options).stdout if walks else printed
            return again + shell.log("snmptrapd") + shell.log("cellgate")

        seen = wait_for(lambda: pattern.search(screen()), f"{command} to show\n{shown}")
        if "InDiscards" in command:
            assert 50 < int(re.search(r"Counter64: (\d+)", seen.string)[1]) <= 80
