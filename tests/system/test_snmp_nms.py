"""The files in contrib/nms, against a running switch and, where Debian has it, the real tool."""

import json
import re
import urllib.error
import urllib.request

import yaml

from support.cells import cell
from support.machine import PATIENCE, ROOT, free_port, run, wait_for
from support.snmp import BASE

NMS = ROOT / "contrib/nms"
ONE = BASE + 1


def test_snmp_exporter_yields_all_that_the_alerts_and_the_dashboard_use(snmp):
    snmp.switch.cli("connect", "1/0/100", "2/0/200")
    snmp.switch.cable(1).send(*[cell(0, 100)] * 3)
    snmp.set({f"ifAlias.{ONE}": "uplink"})
    snmp.wait(f"cellgatePortInCells.{ONE}", 3)
    address = f"127.0.0.1:{free_port()}"
    snmp.switch.spawn("exporter", ["prometheus-snmp-exporter", "--web.listen-address", address,
                                   "--config.file", NMS / "snmp-exporter.yml"])
    wait_for(lambda: "Listening on" in snmp.switch.log("exporter"))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    modules = yaml.safe_load((NMS / "snmp-exporter.yml").read_text())
    metrics = [metric for module in modules.values() for metric in module["metrics"]]

    def scrape():
        url = f"http://{address}/snmp?target={snmp.address}&module="
        try:
            text = "".join(direct.open(url + module, timeout=PATIENCE).read().decode()
                           for module in modules)
        except urllib.error.URLError:  # it does not listen yet, or the fabric was busy
            return False
        return all(f"# TYPE {each['name']} {each['type']}" in text for each in metrics) and text

    scraped = wait_for(scrape, "every metric")
    assert f'cellgatePortInCells{{ifAlias="uplink",ifIndex="{ONE}",ifName="atm1"}} 3\n' in scraped
    assert re.search(r'cellgateBranchOutCells{.*cellgateBranchVci="200".*} 3\n', scraped)
    for metric in metrics:
        assert snmp.next("." + metric["oid"]).split(".")[0] == metric["name"]
    rules = yaml.safe_load((NMS / "prometheus-alerts.yml").read_text())["groups"]
    panels = json.loads((NMS / "grafana-dashboard.json").read_text())["panels"]
    used = set(re.findall(r"\b(?:cellgate|if|atm)[A-Z]\w+", json.dumps([rules, panels])))
    assert len(used) > 10 and used <= set(re.findall(r"\w+", scraped))


def test_each_oid_of_the_zabbix_template_is_the_object_that_its_key_names(snmp):
    export = yaml.safe_load((NMS / "zabbix-template.yaml").read_text())["zabbix_export"]
    template, = export["templates"]
    discovery, = template["discovery_rules"]
    columns = re.findall(r"{#(\w+)},([\d.]+)", discovery["snmp_oid"])
    assert [snmp.next("." + oid).split(".")[0].upper()
            for _, oid in columns] == [macro for macro, _ in columns]
    items = template["items"] + discovery["item_prototypes"]
    for item in items:
        line = snmp.read("snmpget", "." + item["snmp_oid"].replace("{#SNMPINDEX}", str(ONE)))
        assert line.split(".")[0] == item["key"].split("[")[0] and "No Such" not in line
    triggers = [trigger for item in items
                for trigger in item.get("triggers", item.get("trigger_prototypes", []))]
    keys = {key for trigger in triggers
            for key in re.findall(r"SNMP/([^,)]+)", trigger["expression"])}
    assert keys and keys <= {item["key"] for item in items}


def test_the_check_snmp_commands(snmp):
    commands = dict(re.findall(r"command_name check_cellgate_(\w+)\s+command_line (.*)",
                               (NMS / "nagios-commands.cfg").read_text()))

    def check(name, argument=""):
        macros = {"USER1": "/usr/lib/nagios/plugins", "HOSTADDRESS": f"127.0.0.1 -p {snmp.port}",
                  "ARG1": "public", "ARG2": str(argument)}
        line = re.sub(r"\$(\w+)\$", lambda match: macros[match[1]], commands[name])
        return run(*line.split(), status=None, env=snmp.environment).stdout.split()[1]

    snmp.switch.cli("connect", "1/0/100", "2/0/200")
    snmp.switch.cli("port", 2, "line", "down")
    snmp.wait(f"ifOperStatus.{BASE + 2}", "down")
    snmp.wait("cellgateConnections.0", 2)
    assert [check("port", ONE), check("port", BASE + 2)] == ["OK", "CRITICAL"]
    assert [check("daemon", 1), check("daemon", 2)] == ["OK", "CRITICAL"]
    assert [check("connections", 2), check("connections", 1), check("store")] == ["OK", "WARNING",
                                                                                  "OK"]
