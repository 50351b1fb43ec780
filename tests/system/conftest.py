"""Fixtures for the system tests, which see the switch only as its users do."""

import contextlib

import pytest

pytest.register_assert_rewrite("support")

from support.gsmp import Controller  # noqa: E402
from support.gsmp_bench import Bench  # noqa: E402
from support.gsmp_veth import Veth  # noqa: E402
from support.snmp import Snmpd  # noqa: E402
from support.switch import Switch  # noqa: E402


@pytest.fixture
def new_switch(tmp_path):
    """Makes switches, not yet started, from Switch's arguments. Stops them and reads their logs."""
    switches = []

    def make(**options):
        switches.append(Switch(tmp_path / f"switch{len(switches)}", **options))
        return switches[-1]

    yield make
    complaints = [line for switch in switches for line in switch.close()]
    assert not complaints, "\n".join(complaints)


@pytest.fixture
def switch(new_switch):
    """Four ports, with the fabric and the GSMP daemon running."""
    return new_switch().start("fabric", "gsmp")


@pytest.fixture
def new_controller(new_switch):
    """
    Makes synchronised GSMP controllers, for a switch's main listener, a TCP port or a link, from
    Controller's arguments. Closes them before the switches stop.
    """
    with contextlib.ExitStack() as stack:
        def make(target, *arguments, synchronise=True, **options):
            link = target.gsmp_port if isinstance(target, Switch) else target
            controller = Controller(link, *arguments, **options)
            stack.callback(controller.close)
            return controller.synchronise() if synchronise else controller

        yield make


@pytest.fixture
def gsmp(switch, new_controller):
    """A version 2.0 controller of `switch`."""
    return new_controller(switch)


@pytest.fixture
def new_bench(new_switch, new_controller):
    """Makes running Benches, from Switch's arguments and Bench's."""
    def make(listeners=None, **options):
        return Bench(new_switch(**options), new_controller, listeners or {})

    return make


@pytest.fixture
def bench(new_bench):
    return new_bench()


@pytest.fixture
def veth():
    with contextlib.closing(Veth()) as pair:
        yield pair


@pytest.fixture
def new_snmp(new_switch):
    """Makes a switch from Switch's arguments, and starts it under an snmpd, which is returned."""

    def make(*daemons, traps=False, **options):
        snmpd = Snmpd(new_switch(**options))
        if traps:
            snmpd.start_trap_receiver()
        snmpd.start().switch.start("fabric", *daemons, "agentx")
        return snmpd

    return make


@pytest.fixture
def snmp(new_snmp):
    """Four ports, with the fabric and the subagent running. The switch is snmp.switch."""
    return new_snmp()
