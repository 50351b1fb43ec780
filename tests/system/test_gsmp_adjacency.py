"""The adjacency protocol (RFC 2297 section 10) on a real link, and what survives a restart."""

import time

import pytest

from support import gsmp_wire as wire
from support.gsmp_adjacency import ACK, NOBODY, RSTACK, SYN, SYNACK, End, Hello
from support.gsmp_bench import every_dialect
from support.gsmp_links import TcpLink
from support.gsmp_wire import V1, V2
from support.machine import wait_for
from support.switch import NAME

A, B = (1, 0, 100), (2, 0, 200)
US = End(bytes.fromhex("020000000099"), 7, 0xCAFE0001)
QUESTION = wire.encode(V2, wire.SWITCH_CONFIG, bytes(4), 1)
FIELDS = "name", "port", "instance"


class Puppet:
    """A controller that sends only what it is told to."""

    def __init__(self, port):
        self.link = TcpLink(port)
        self.syn = self.hear()
        self.switch = self.syn.sender

    def say(self, code, sender=US, receiver=None, version=2, timer=200, master=None):
        receiver = receiver or (NOBODY if code == SYN else self.switch)
        master = code == SYN if master is None else master
        self.link.send(Hello(version, timer, master, code, sender, receiver).encode())

    def hear(self, skipping=()):
        while (heard := Hello.decode(self.link.receive())).code in skipping:
            pass
        return heard

    def synchronise(self, **syn):
        self.say(SYN, **syn)
        synack = self.hear(skipping=[SYN])
        assert synack.code == SYNACK
        self.say(ACK, **{**syn, "master": False})
        assert self.hear(skipping=[SYNACK]).code == ACK
        return synack

    def assert_refused(self, code, sender=US, receiver=None):
        self.say(code, sender, receiver)
        heard = self.hear(skipping=[SYN, SYNACK, ACK])
        assert (heard.sender, heard.receiver) == (receiver or self.switch, sender)

    def assert_served(self):
        self.link.send(QUESTION)
        while (raw := self.link.receive())[1] == wire.ADJACENCY:
            assert Hello.decode(raw).code == ACK
        assert raw[:3] == bytes([2, wire.SWITCH_CONFIG, wire.SUCCESS])


@pytest.fixture
def new_puppet(new_bench):
    puppets = []

    def make(**keys):
        bench = new_bench(sections={"gsmp main": keys})
        puppets.append(Puppet(bench.tcp["main"]))
        return bench, puppets[-1]

    yield make
    for puppet in puppets:
        puppet.link.close()


def altered(end):
    """`end` with each of its fields wrong in turn."""
    wrong = End(bytes(range(6)), end.port + 1, end.instance + 1)
    return [end._replace(**{field: getattr(wrong, field)}) for field in FIELDS]


def test_the_switch_opens_as_a_slave(new_puppet):
    bench, puppet = new_puppet(timer="2s")
    assert puppet.syn == Hello(2, 20, False, SYN, puppet.switch, NOBODY)
    assert puppet.switch.name.hex(":") == NAME and 0 < puppet.switch.instance < 1 << 24
    assert puppet.synchronise() == Hello(2, 20, False, SYNACK, puppet.switch, US)
    puppet.assert_served()
    assert bench.wait_for_row("SELECT controller, closed_at FROM sessions") == [
        (US.name.hex(":"), None)]


def test_a_synack_synchronises_at_once(new_puppet):
    _, puppet = new_puppet()
    puppet.say(SYNACK)
    assert puppet.hear(skipping=[SYN]) == Hello(2, 10, False, ACK, puppet.switch, US)
    puppet.assert_served()


def test_version_negotiation(new_puppet):
    _, puppet = new_puppet()
    stranger = US._replace(instance=5)
    puppet.say(SYN, stranger, version=3)
    puppet.say(SYN, stranger, version=0)
    puppet.say(SYN, stranger, master=False)
    synack = puppet.synchronise(version=1, timer=0, master=False)
    assert synack == Hello(1, 0, False, SYNACK, puppet.switch, US)


def test_what_does_not_match_gets_rstack_in_every_state(new_puppet):
    _, puppet = new_puppet(timer="20s")
    puppet.assert_refused(ACK)
    for receiver in altered(puppet.switch):
        puppet.assert_refused(SYNACK, receiver=receiver)
    puppet.say(SYN)
    puppet.assert_refused(SYNACK, receiver=NOBODY)
    for _ in "SYNRCVD", "ESTAB":
        for sender, receiver in zip(altered(US), altered(puppet.switch)):
            puppet.assert_refused(ACK, sender=sender)
            puppet.assert_refused(ACK, receiver=receiver)
        puppet.say(ACK)
    puppet.assert_served()


def test_only_a_matching_rstack_resets_the_link(new_puppet):
    bench, puppet = new_puppet(timer="20s")
    puppet.synchronise()
    puppet.say(RSTACK, sender=US._replace(instance=1))
    for receiver in altered(puppet.switch):
        puppet.say(RSTACK, receiver=receiver)
    puppet.assert_served()
    puppet.say(RSTACK)
    syn = puppet.hear(skipping=[ACK])
    assert (syn.code, syn.receiver) == (SYN, NOBODY)
    assert syn.sender.instance not in (0, puppet.switch.instance)
    bench.wait_for_row("SELECT 1 FROM sessions WHERE closed_at IS NOT NULL")


def test_requests_before_synchronisation_are_discarded(bench):
    gsmp = bench.connect()
    _, request = gsmp.encode(gsmp.build.add_branch(A, B))
    puppet = Puppet(bench.tcp["main"])
    puppet.link.send(*[request] * 20)
    puppet.say(SYN)
    puppet.link.send(*[request] * 20)
    puppet.say(ACK)
    heard = []
    while (code := puppet.hear().code) != ACK:
        heard.append(code)
    assert len(heard) < 10
    puppet.assert_served()
    puppet.link.close()
    assert not gsmp.connections(1)


@pytest.mark.parametrize("ours, syn", [("20s", {"timer": 2}),
                                       ("200ms", {"version": 1, "timer": 0, "master": False})])
def test_three_silent_periods_lose_the_adjacency(new_puppet, ours, syn):
    """Version 2 is timed by the controller's timer, and version 1 by the switch's."""
    bench, puppet = new_puppet(timer=ours)
    began = time.monotonic()
    puppet.synchronise(**syn)
    lost = puppet.hear(skipping=[ACK])
    assert time.monotonic() - began > 0.6
    assert (lost.version, lost.code, lost.receiver) == (2, SYN, NOBODY)
    bench.wait_for_row("SELECT 1 FROM sessions WHERE closed_at IS NOT NULL")


def test_the_switch_acknowledges_once_a_period(new_puppet):
    _, puppet = new_puppet(timer="100ms")
    began = time.monotonic()
    puppet.synchronise()
    for _ in range(4):
        for _ in range(10):
            puppet.say(ACK)
        assert puppet.hear().code == ACK
    assert time.monotonic() - began > 0.3


@every_dialect
def test_a_controller_that_restarts_on_its_link_synchronises_again(bench, dialect):
    first = bench.connect(dialect)
    first.add_branch(A, B)
    second = bench.connect(dialect, first.release())
    assert second.activity(A).records[0].flags[0] == "V"
    wait_for(lambda: bench.switch.sql("SELECT controller FROM sessions WHERE closed_at IS NULL")
             == [(second.name,)], "the session to change hands")


@pytest.mark.parametrize("clear", ["yes", "no"])
def test_connections_outlive_their_controller(new_bench, clear):
    bench = new_bench(sections={"gsmp main": {"clear-for-new-controller": clear},
                                "connections": {"pvc": "3/0/100 4/0/100"}})
    first = bench.connect()
    first.add_branch(A, B)
    first.close()
    bench.wait_for_row("SELECT 1 FROM sessions WHERE closed_at IS NOT NULL")
    again = bench.connect(name=first.name)
    assert again.connections(1) == {A: {B}}
    again.close()
    wait_for(lambda: not bench.switch.sql("SELECT 1 FROM sessions WHERE closed_at IS NULL"))
    other = bench.connect()
    assert other.connections(1) == ({} if clear == "yes" else {A: {B}})
    assert other.connections(3)


@pytest.mark.parametrize("stop", ["stop", "kill"])
def test_a_fabric_restart_is_a_power_cycle_that_keeps_connections(bench, stop):
    controllers = [bench.connect(dialect) for dialect in wire.DIALECTS]
    gsmp = controllers[1]
    gsmp.label_range(1, "V", vpis=(0, 9))
    gsmp.add_branch(A, B)
    gsmp.set_rate(2, 5000)
    gsmp.take_down(3)
    sessions = [each.session(port) for each in controllers for port in (1, 3)]
    getattr(bench.switch, stop)("fabric")
    bench.switch.start("fabric")
    for each in controllers:
        each.synchronise(resets=1)
        assert each.session(1) not in sessions and each.session(3) not in sessions
        assert not each.events
    assert gsmp.label_range(1, "QV").vpis == (0, 9)
    assert (gsmp.port_config(2).transmit_rate, gsmp.port_config(3).status) == (5000, 2)
    bench.assert_carries(A, B)


def test_a_daemon_restart_changes_nothing_in_the_switch(bench):
    gsmp = bench.connect()
    gsmp.add_branch(A, B)
    before, cable = gsmp.all_ports().body, bench.cables()[2]
    bench.switch.kill("gsmp")
    gsmp.wait_closed()
    bench.send(A)
    assert cable.receive()
    bench.switch.start("gsmp")
    gsmp = bench.connect()
    assert (gsmp.all_ports().body, gsmp.connections(1)) == (before, {A: {B}})
    wait_for(lambda: bench.switch.sql("SELECT controller FROM sessions WHERE closed_at IS NULL")
             == [(gsmp.name,)], "the dead daemon's session to close")


def test_there_is_no_adjacency_without_a_fabric(new_switch, new_controller):
    switch = new_switch()
    switch.spawn("gsmp")

    def listening():
        try:
            return TcpLink(switch.gsmp_port)
        except ConnectionRefusedError:
            return None
    link = wait_for(listening, "the listener")
    link.send(Hello(1, 0, False, SYN, US, NOBODY).encode())
    assert not link.ready(0.2)
    switch.start("fabric")
    assert new_controller(link, V1).switch_config().name == NAME
