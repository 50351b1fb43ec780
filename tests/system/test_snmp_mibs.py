"""Every served object beside the module that defines it. These need the standard modules."""

import os
import re
from collections import namedtuple
from pathlib import Path

import pytest

from support.cells import cell
from support.machine import BUILD, ROOT, run, wait_for
from support.snmp import BASE

STANDARD = Path(os.environ.get("STANDARD_MIBS") or "/nonexistent")
PATH = f"{STANDARD}:{ROOT / 'mibs'}:/usr/share/snmp/mibs"
MODULES = ["-M", PATH, "-m", "IF-MIB:ATM-MIB:ATM-TC-MIB:GSMP-MIB:CELLGATE-MIB"]
NAMES = BUILD / "mibs/CELLGATE-NAMES"

pytestmark = pytest.mark.skipif(not (STANDARD / "ATM-MIB").exists(),
                                reason="STANDARD_MIBS does not name a folder of the IETF's modules")

Definition = namedtuple("Definition", "oid words ranges writable index")


def definitions(modules, names):
    output = run("snmptranslate", *modules, "-IR", "-On", "-Td", *names,
                 env={**os.environ, "MIBS": ""}).stdout

    def definition(text):
        def clause(keyword):
            return "".join(re.findall(rf"^  {keyword}\t(.*)", text, re.M))

        syntax = clause("SYNTAX")
        ranges = [[int(end) for end in part.split("..")]
                  for bounds in re.findall(r" \((.*)\)", syntax)
                  for part in bounds.split("|")]
        return Definition(text.split()[0], set(re.findall(r"\w+\(\d+\)", syntax)), ranges,
                          clause("MAX-ACCESS") in ("read-write", "read-create"),
                          clause("INDEX"))

    return dict(zip(names, map(definition, re.split(r"^(?=\.1\.3)", output, flags=re.M)[1:]),
                    strict=True))


def declared(text, kinds="OBJECT-TYPE|NOTIFICATION-TYPE"):
    return re.findall(rf"^(\w+) (?:{kinds})", text, re.M)


def test_cellgate_mib_is_clean_under_smilint():
    done = run("smilint", "-c", "/dev/null", "-l", 6, ROOT / "mibs/CELLGATE-MIB",
               env={**os.environ, "SMIPATH": PATH})
    assert done.stdout + done.stderr == ""


def test_names_and_capabilities_tell_the_truth():
    names, module = declared(NAMES.read_text()), (ROOT / "mibs/CELLGATE-MIB").read_text()
    assert sorted(declared(module)) == sorted(name for name in names if name.startswith("cellgate"))
    ours, theirs = definitions(["-M", NAMES.parent, "-m", "ALL"], names), definitions(MODULES,
                                                                                      names)
    variations = dict(re.findall(r"VARIATION +(\w+)\s+ACCESS +(\S+)", module))
    for name in names:
        own, standard = ours[name], theirs[name]
        assert own.oid == standard.oid and own.words <= standard.words, name
        assert own.index == standard.index or name == "ifXEntry", name
        assert own.writable == (standard.writable and variations.get(name) != "read-only"), name
    groups = re.findall(r"\w+", " ".join(re.findall(r"INCLUDES +\{(.*?)\}", module, re.S)))
    texts = module + "".join(path.read_text() for path in STANDARD.glob("*-MIB"))
    members = dict(re.findall(r"(\w+)\s+\w+-GROUP\s+\w+\s*\{(.*?)\}", texts, re.S))
    promised = {name for group in groups for name in re.findall(r"\w+", members[group])}
    assert promised - set(names) - {"gsmpAdjacencyUpdateEvent"} == {
        name for name, access in variations.items() if access == "not-implemented"}


def test_every_object_is_served_in_its_type_and_range(new_snmp, new_controller):
    snmp = new_snmp("gsmp", sections={
        "gsmp inband": {"atm": "3/0/15"}, "port 4": {"rate": "unlimited", "header": "uni"},
        "partition 1": {"vc": "1 in 9/100-199 out 9/100-199"},
        "connections": {"pvc": ["1/0/100 2/4095/65535", "1/5 2/6"]}})
    new_controller(snmp.switch).qos_class(1, 9)
    snmp.switch.cable(1).send(cell(0, 999))
    snmp.set({f"{name}.{instance}": "createAndWait" for name, instance in [
        ("atmTrafficDescrRowStatus", 2**31 - 1), ("atmVclRowStatus", f"{BASE + 1}.0.7"),
        ("atmVplRowStatus", f"{BASE + 1}.7")]})
    snmp.wait("cellgateEventIfIndex.1", BASE + 1)
    wait_for(lambda: snmp.column("gsmpSessionVersion"))
    lines = [line for root in ("ifTable", "ifXTable", "atmMIB", "gsmpMIB", "cellgateMIB")
             for line in snmp.read("snmpbulkwalk", root,
                                   options=(*MODULES, "-Osbe", "-OU")).splitlines()]
    values = [re.fullmatch(r"(\w+)\.(\S+) = (?:([\w -]+): ?)?(.*)", line).groups()
              for line in lines]
    values = [value for value in values if not value[0].startswith("if") or int(value[1]) > BASE]
    assert not [line for line in lines if "Wrong Type" in line]

    readable = re.findall(r"^(\w+) OBJECT-TYPE.*\n +MAX-ACCESS read", NAMES.read_text(), re.M)
    served = sorted({name for name, *_ in values})
    assert served == sorted(name for name in readable if not name.startswith("gsmpEvent"))
    standard = definitions(MODULES, served)
    for name, _, kind, text in values:
        words, ranges = standard[name].words, standard[name].ranges
        if kind == "INTEGER" and words:
            assert any(word.endswith(f"({text})") for word in words), (name, text)
        size = (int(text) if kind in ("INTEGER", "Gauge32") else len(text.split()) if kind
                == "Hex-STRING"
                else 6 if re.fullmatch(r"(\w\w?:){5}\w\w?", text) else len(text.strip('"')))
        assert not ranges or any(ends[0] <= size <= ends[-1] for ends in ranges), (name, text)
