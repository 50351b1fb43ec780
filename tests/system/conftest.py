"""Fixtures for the system tests, which see the switch only as its users do."""

import pytest

pytest.register_assert_rewrite("support")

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
