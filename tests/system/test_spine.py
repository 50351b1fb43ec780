"""One connection, followed through every part of a switch that `cellgate run` started."""

import json

from support.machine import free_port, run, wait_for
from support.snmp import Manager, index

IN, OUT = (1, 0, 100), (2, 0, 200)

# VPI, VCI, PTI and CLP, then the HEC: a CRC-8 of the four bytes, plus 0x55 (ITU-T I.432).
ARRIVING = bytes.fromhex("00 00 06 40 ec")
LEAVING = bytes.fromhex("00 00 0c 80 20")


def sqlite3(switch, query):
    return json.loads(run("sqlite3", "-readonly", "-json", switch.database, query).stdout or "[]")


def test_from_add_branch_through_cells_to_snmpwalk_and_the_audit(new_switch, new_controller):
    snmp_port = free_port()
    switch = new_switch(sections={"snmp": {"listen": f"127.0.0.1:{snmp_port}"}}).start("run")
    gsmp = new_controller(switch)
    manager = Manager(snmp_port, switch.folder, ("-v2c", "-c", "public"))
    actor = f"gsmp:{gsmp.name}"

    def snmpwalk(root):
        lines = manager.read("snmpwalk", root, options=("-Osbq",)).splitlines()
        return dict(line.split(" ", 1) for line in lines if "No Such" not in line)

    added = gsmp.add_branch(IN, OUT)

    payloads = [bytes(range(first, first + 48)) for first in range(3)]
    leaving = switch.cable(2)
    switch.cable(1).send(*(ARRIVING + payload for payload in payloads))
    assert [leaving.receive() for _ in payloads] == [LEAVING + payload for payload in payloads]

    [number] = snmpwalk(f"atmVclCrossConnectIdentifier.{index(IN[:2])}").values()
    row = index(int(number), IN, OUT)
    one_way = {f"atmVcCrossConnectL2HOperStatus.{row}": "up",
               f"atmVcCrossConnectH2LOperStatus.{row}": "down"}
    wait_for(lambda: one_way.items() <= snmpwalk("atmVcCrossConnectTable").items(), one_way)
    manager.wait(f"ifHCOutOctets.{index(OUT[:1])}", 3 * 53)
    wait_for(lambda: snmpwalk("ifHCInOctets")[f"ifHCInOctets.{index(IN[:1])}"] == str(3 * 53))

    assert sqlite3(switch, "SELECT actor, result, gsmp_transaction, in_port, in_vpi, in_vci, "
                           "out_port, out_vpi, out_vci FROM audit WHERE action = 'add-branch'") == [
        {"actor": actor, "result": "ok", "gsmp_transaction": added.transaction, "in_port": 1,
         "in_vpi": 0, "in_vci": 100, "out_port": 2, "out_vpi": 0, "out_vci": 200}]
    [shown] = switch.show("connections")
    assert (shown["origin"], shown["in_cells"], shown["out_cells"]) == ("gsmp", 3, 3)

    gsmp.delete_tree(IN)

    switch.cable(1).send(ARRIVING + payloads[0])
    manager.wait(f"ifInUnknownProtos.{index(IN[:1])}", 1)
    assert leaving.pending() == []
    assert snmpwalk("atmVcCrossConnectTable") == {}
    assert sqlite3(switch, "SELECT created_by, deleted_by, cells FROM branch_history") == [
        {"created_by": actor, "deleted_by": actor, "cells": 3}]
