"""cellgate run, and cellgate status."""

import json
import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from support.cells import cell
from support.machine import BIN, PATIENCE, free_port, run, wait_for
from support.snmp import Manager, Snmpd

PARTS = ["cellgate-fabric", "cellgate-gsmp", "cellgate-agentx", "snmpd"]


def with_snmpd(switch, **keys):
    """Gives the switch a private snmpd, and returns a manager that uses the default community."""
    port = free_port()
    switch.sections["snmp"] = {"listen": f"127.0.0.1:{port}", **keys}
    switch.write()
    return Manager(port, switch.folder, ("-v2c", "-c", "public"))


def process_state(pid):
    """Its name, state and parent, or None once it has ended."""
    try:
        found = re.match(r"\d+ \((.*)\) (\S) (\d+)", Path(f"/proc/{pid}/stat").read_text())
    except (FileNotFoundError, ProcessLookupError):
        return None
    return found and found[2] not in "ZX" and (found[1], found[2], int(found[3]))


def children(process):
    states = {int(pid): process_state(pid) for pid in os.listdir("/proc") if pid.isdigit()}
    return {state[0]: pid for pid, state in states.items() if state and state[2] == process.pid}


def status(switch):
    done = switch.cli("status", "--json", status=None)
    parts = {row["part"]: row for row in json.loads(done.stdout)}
    failed = [row for row in parts.values() if row["status"] == "failed"]
    assert done.returncode == bool(failed) and all(row["advice"] for row in failed)
    return parts


def conditions(switch):
    return [row["status"] for row in status(switch).values()]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_nothing_is_left_behind(new_switch, how):
    switch = new_switch()
    with_snmpd(switch)
    crew = children(switch.start("run").processes["run"])
    assert sorted(crew) == sorted(PARTS)
    if how == signal.SIGKILL:
        switch.expect("warning: .*(fabric|snmpd|master)")
        switch.kill("run")
        successor = switch.spawn("run")
        wait_for(lambda: not any(map(process_state, crew.values())), "the orphans to end")
        wait_for(lambda: len(re.findall("^ready", switch.log("run"), re.M)) == 2
                 or successor.poll() is not None, "the next start")
        if successor.poll() is not None:  # on a slow machine, the orphans outlast its patience
            switch.expect("error: .*(already running|in use)")
            switch.start("run")
    else:
        assert switch.stop("run", how) == 0
        assert not any(map(process_state, crew.values()))
        assert not [path for path in switch.run_dir.iterdir() if path.suffix != ".lock"]
    assert switch.sql("SELECT count(*) FROM audit WHERE action = 'stop'") == [(1,)]


def test_each_part_that_dies_is_restarted_while_the_rest_carry_on(new_switch, new_controller):
    switch = new_switch(sections={"connections": {"pvc": "1/0/100 2/0/200"}})
    manager = with_snmpd(switch)
    switch.expect("warning: ")
    supervisor = switch.start("run").processes["run"]
    for part in PARTS:
        before = children(supervisor)
        os.kill(before.pop(part), signal.SIGKILL)
        wait_for(lambda: f"{part} was ended by signal 9" in switch.log("run"), "the warning")
        wait_for(lambda: part in children(supervisor), f"a new {part}")
        assert before.items() < children(supervisor).items()
    wait_for(lambda: conditions(switch) == ["ok"] * 6, "every part to be well")
    manager.wait("ifOperStatus.1000001", "up")
    new_controller(switch).add_branch((1, 0, 101), (2, 0, 201))
    leaving = switch.cable(2)
    switch.cable(1).send(cell(0, 100))
    assert leaving.receive() == cell(0, 200)
    assert len(re.findall("^ready", switch.log("run"), re.M)) == 1


def test_a_daemon_that_keeps_failing_is_tried_ever_more_slowly(new_switch):
    switch = new_switch()
    switch.expect("cellgate-gsmp|cellgate.conf")
    daemon = children(switch.start("run").processes["run"])["cellgate-gsmp"]
    switch.config.write_text("nonsense\n")
    os.kill(daemon, signal.SIGKILL)
    wait_for(lambda: "0.4 s" in switch.log("run"), "a third attempt")
    assert re.findall(r"again in (\S+) s", switch.log("run"))[:3] == ["0.1", "0.2", "0.4"]
    switch.write()
    wait_for(lambda: status(switch)["cellgate-gsmp"]["status"] == "ok", "it to recover")


@pytest.mark.parametrize("section, key, kind", [("port 3", "local", socket.SOCK_DGRAM),
                                                ("gsmp main", "tcp", socket.SOCK_STREAM),
                                                ("snmp", "listen", socket.SOCK_DGRAM)])
def test_an_address_in_use_stops_the_start(new_switch, section, key, kind):
    switch = new_switch()
    with_snmpd(switch)
    address = switch.sections[section][key]
    with socket.socket(socket.AF_INET, kind) as squatter:
        squatter.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, kind == socket.SOCK_STREAM)
        squatter.bind(("127.0.0.1", int(address.split(":")[1])))
        if kind == socket.SOCK_STREAM:
            squatter.listen()
        done = switch.cli("run", status=1)  # its output ends only when every child has
    assert re.search(f"error: .*{address}.*in use", done.stderr) and done.stdout == ""


def test_a_second_instance_harms_nothing(new_switch):
    switch = new_switch()
    manager = with_snmpd(switch)
    supervisor = switch.start("run").processes["run"]
    crew = children(supervisor)
    assert re.search(f"already running .*process {supervisor.pid}",
                     switch.cli("run", status=1).stderr)
    assert children(supervisor) == crew and manager.get("ifName.1000001") == "atm1"
    wait_for(lambda: switch.cli("status", "--nagios", status=None).stdout.startswith("CELLGATE OK"))
    assert children(supervisor) == crew


def test_the_daemons_are_those_beside_the_program(new_switch, tmp_path):
    alone = shutil.copy(BIN / "cellgate", tmp_path)
    done = run(alone, "run", "-c", new_switch().config, status=1)
    assert f"cannot start {tmp_path}/cellgate-fabric: No such file" in done.stderr


def test_a_configuration_that_the_daemons_could_not_read_again_is_refused(new_switch):
    switch = new_switch(sections={"switch": {"state-dir": "/dev/null/state"}})
    done = run("cellgate", "run", "-c", "/dev/stdin", input=switch.config.read_text(), status=1)
    assert "must be a plain file" in done.stderr


def test_sighup_reloads_and_snmp_follows(new_switch):
    switch = new_switch()
    supervisor = switch.start("run").processes["run"]
    crew = children(supervisor)
    wait_for(lambda: conditions(switch) == ["ok", "ok", "off", "off", "ok", "ok"], "all but SNMP")

    switch.expect("cellgate.conf:1")
    switch.config.write_text("nonsense\n")
    supervisor.send_signal(signal.SIGHUP)
    wait_for(lambda: "cannot reload" in switch.log("run"), "the refusal")

    switch.add_port(5)
    manager = with_snmpd(switch)
    supervisor.send_signal(signal.SIGHUP)
    wait_for(lambda: conditions(switch) == ["ok"] * 6, "SNMP to start")
    manager.wait("ifName.1000005", "atm5")

    switch.expect("cellgate-agentx: warning")
    old = children(supervisor)["snmpd"]
    switch.sections["snmp"]["community"] = "changed"
    switch.write()
    switch.cli("reload")
    wait_for(lambda: not process_state(old) and conditions(switch) == ["ok"] * 6, "a new snmpd")
    manager.using("-v2c", "-c", "changed").wait("ifName.1000005", "atm5")
    assert not manager.answers() and crew.items() < children(supervisor).items()


def test_closing_its_terminal_stops_the_switch(new_switch):
    switch = new_switch()
    master, terminal = os.openpty()
    with open(master, "rb") as screen, open(terminal) as tty:
        process = switch.processes["run"] = subprocess.Popen(
            ["setsid", "--ctty", BIN / "cellgate", "run", "-c", switch.config],
            stdin=tty, stdout=tty, stderr=tty)
        tty.close()
        assert any(line.startswith(b"ready") for line in screen)
        crew = children(process)
    switch.processes.pop("run").wait(PATIENCE)
    assert crew and not any(map(process_state, crew.values()))


def test_systemd_hears_only_from_the_supervisor(new_switch):
    switch = new_switch()
    manager = with_snmpd(switch)
    name = f"cellgate-tests-notify-{os.getpid()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0{name}")
        systemd.settimeout(PATIENCE)
        switch.spawn("run", env={**os.environ, "NOTIFY_SOCKET": f"@{name}"})
        assert systemd.recv(200).startswith(b"READY=1\n")
        assert manager.get("ifName.1000004") == "atm4"
        assert switch.stop("run") == 0
        assert systemd.recv(200) == b"STOPPING=1"


def test_with_someone_elses_snmpd_it_is_ready_only_once_that_answers(new_switch):
    switch = new_switch()
    snmpd = Snmpd(switch)
    switch.expect("warning: .*(snmpd|master)")
    switch.spawn("run")
    wait_for(lambda: conditions(switch) == ["ok", "ok", "failed", "failed", "ok", "ok"], "the rest")
    assert "master agentx" in switch.cli("status", status=1).stdout
    assert not re.search("^ready", switch.log("run"), re.M)
    snmpd.start()
    wait_for(lambda: re.search("^ready", switch.log("run"), re.M), "it to be ready")
    assert snmpd.get("ifName.1000001") == "atm1"
    wait_for(lambda: conditions(switch) == ["ok"] * 6, "every part to be well")


def test_the_private_snmpd_is_read_only_quiet_and_apart_from_the_host(new_switch, tmp_path):
    home = tmp_path / "home"
    (home / ".snmp").mkdir(parents=True)
    (home / ".snmp" / "snmpd.conf").write_text("rwcommunity intruder\n")
    switch = new_switch(sections={"switch": {"state-dir": "a long, odd name" * 8}})
    manager = with_snmpd(switch)
    switch.start("run", env={**os.environ, "HOME": str(home), "MIBS": "ALL",
                             "SNMPCONFPATH": str(home / ".snmp"),
                             "SNMP_PERSISTENT_DIR": str(home / "state")})
    assert {"lo", "atm1", "atm4"} <= set(manager.using("-v1", "-c", "public").column(
        "ifName").values())
    assert manager.refusal({"ifAlias.1000001": "x"}) == "noAccess"
    assert not manager.using("-v2c", "-c", "intruder").answers()

    snmpd = children(switch.processes["run"])["snmpd"]
    permitted = re.search(r"CapPrm:\s*(\w+)", Path(f"/proc/{snmpd}/status").read_text())[1]
    cap_net_admin = 12
    assert not int(permitted, 16) >> cap_net_admin & 1
    assert switch.stop("run") == 0
    assert all(re.match("cellgate|ready", line) for line in switch.log("run").splitlines())
    assert sorted(path.name for path in home.rglob("*")) == [".snmp", "snmpd.conf"]


def test_secrets_are_text_and_traps_reach_their_sink(new_switch):
    reader, writer, password = 'a "b" \\c\'', "-Cn $x#", 'it\'s "long" \\ enough'
    switch = new_switch()
    receiver = Snmpd(switch).start_trap_receiver()
    manager = with_snmpd(switch, **{
        "community": reader, "write-community": writer, "v3-user": "the user", "context": "lab 1",
        "v3-auth-password": password, "v3-privacy-password": password[::-1],
        "trap-sink": f"127.0.0.1:{receiver.trap_port}"})
    switch.start("run")
    v3 = ["-v3", "-n", "lab 1", "-u", "the user", "-a", "SHA", "-A", password]
    user = manager.using(*v3, "-l", "authPriv", "-x", "AES", "-X", password[::-1])

    manager.using("-v2c", "-c", writer).set({"ifAlias.1000001": "uplink"})
    for each in manager.using("-v2c", "-c", reader), user:
        wait_for(lambda: each.get("ifAlias.1000001") == "uplink", "the new alias")
        assert each.refusal({"ifAlias.1000001": "x"}) == "noAccess"
    assert not manager.answers() and not manager.using(*v3, "-l", "authNoPriv").answers()

    switch.cli("port", 2, "line", "down")
    assert receiver.trap("linkDown")["ifIndex.1000002"] == 1000002


def test_a_trap_does_not_give_away_a_community_that_also_writes(new_switch):
    switch = new_switch()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sink:
        sink.bind(("127.0.0.1", free_port()))
        sink.settimeout(PATIENCE)
        with_snmpd(switch, **{"community": "for both", "write-community": "for both",
                              "trap-sink": f"127.0.0.1:{sink.getsockname()[1]}"})
        switch.start("run").cli("port", 2, "line", "down")
        trap = sink.recv(2048)
    assert b"\x04\x06public" in trap and b"for both" not in trap


def test_a_community_that_snmpd_would_ignore_stops_the_start(new_switch):
    switch = new_switch()
    with_snmpd(switch, community="COMMUNITY")
    assert "choose another" in switch.cli("run", status=1).stderr


def test_version_3_alone_can_write_and_sends_private_traps(new_switch):
    switch = new_switch()
    receiver = Snmpd(switch).start_trap_receiver(
        ["createUser -e 0x80001f8803020000000001 noc SHA password1 AES password1",
         "authUser log noc priv"])
    manager = with_snmpd(switch, **{
        "v3-user": "noc", "v3-auth-password": "password1", "v3-write": "yes",
        "trap-sink": f"127.0.0.1:{receiver.trap_port}"})
    switch.start("run")
    user = manager.using("-v3", "-u", "noc", "-l", "authPriv", "-a", "SHA", "-A", "password1",
                         "-x", "AES", "-X", "password1")
    user.set({"ifAdminStatus.1000003": "down"})
    assert receiver.trap("linkDown")["ifIndex.1000003"] == 1000003
    assert user.refusal({".1.3.6.1.2.1.1.5.0": ("s", "sysName")}) == "noAccess"
    assert not manager.answers()


def test_the_built_in_switch_suggests_commands_that_work(new_switch, tmp_path):
    holder = new_switch()
    environment = {"PATH": "/usr/bin:/bin", "XDG_STATE_HOME": str(tmp_path / "it's here"),
                   "SNMP_PERSISTENT_DIR": str(tmp_path)}
    process = holder.spawn("run", [BIN / "cellgate", "run"], env=environment)
    wait_for(lambda: "cellgate status" in holder.log("run") or process.poll() is not None, "advice")
    if process.poll() is not None and "in use" in holder.log("run"):
        del holder.processes["run"]
        holder.expect("")
        pytest.skip("something else holds the built-in switch's addresses")
    assert "ready: 4 ports, GSMP on 127.0.0.1:6068, SNMP on 127.0.0.1:1161" in holder.log("run")
    pasted = "\n".join(re.findall("^  .*", holder.log("run"), re.M))

    def paste():
        done = run("sh", "-ec", pasted, env=environment, cwd="/", status=None)
        assert not done.returncode or "genError" in done.stderr, done.stdout + done.stderr
        return not done.returncode and done.stdout

    for _ in range(2):
        output = wait_for(paste, "a walk that the fabric is not too busy for")
    assert re.search(r"1/0/42 +2/0/43 +gsmp .* [1-9]\d+ ", output)
    assert "atmVcCrossConnectL2HOperStatus" in output and "|add-branch|ok" in output


def test_status_of_a_switch_that_is_stopped(new_switch):
    switch = new_switch()
    with_snmpd(switch)
    assert conditions(switch) == ["failed"] * 4 + ["unknown", "ok"]
    assert switch.cli("status", status=1).stdout.count('with "cellgate run -c FILE"') == 1
    assert re.fullmatch("CELLGATE CRITICAL - cellgate-fabric: not running; .*\n",
                        switch.cli("status", "--nagios", status=2).stdout)


def test_status_sees_a_frozen_daemon_and_a_store_that_cannot_commit(switch):
    switch.expect("warning: |error: .*(commit|locked)")
    daemon = switch.processes["gsmp"]
    daemon.send_signal(signal.SIGSTOP)
    with closing(sqlite3.connect(switch.database, timeout=PATIENCE)) as meddler:
        meddler.execute("BEGIN IMMEDIATE")
        change = switch.spawn("connect", [BIN / "cellgate", "-c", switch.config, "connect", "1/5",
                                          "2/5"])
        wait_for(lambda: conditions(switch) == ["ok", "failed", "off", "off", "failed", "ok"],
                 "alarms")
        parts = status(switch)
    assert parts["cellgate-gsmp"]["pid"] == daemon.pid and "lock" in parts["store"]["detail"]
    daemon.send_signal(signal.SIGCONT)
    assert change.wait(PATIENCE) == 0
    wait_for(lambda: "failed" not in conditions(switch), "recovery")
