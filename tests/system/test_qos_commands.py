"""QoS state: what is refused, profiles and admission control, durability and the audit."""

import json
import random
import shutil

import pytest

from support.gsmp_requests import policer
from support.gsmp_wire import NO_CLASS, NO_SCHEDULER, POLICING, SHAPING
from support.history import tamper
from support.machine import run
from support.qos import SECOND, Line, numbered

A, B, C = (1, 0, 100), (2, 0, 100), (3, 0, 100)
TWO_CELLS = policer(4 * SECOND, 4 * SECOND, flags="CA")

# Each rate is far below what a test sends, and each tolerance far above the time it takes.
PROFILES = {
    "port 2": {"rate": 1000},
    "profile voice": {"id": 1, "class": "CBR.1", "pcr": 600},
    "profile video": {"id": 2, "class": "VBR.3", "pcr": 100000, "scr": 1, "mbs": 10},
    "profile bulk": {"id": 3, "class": "UBR.1"},
}


@pytest.fixture
def profiled(new_switch, new_controller):
    switch = new_switch(sections=PROFILES).start("fabric", "gsmp")
    return Line(switch, new_controller(switch))


def test_invalid_parameters_change_nothing(switch, gsmp):
    gsmp.scheduler(2, 300)
    gsmp.qos_class(1, 7)
    gsmp.qos_class(1, 8, scheduler=300, out_port=2)
    before = switch.show("qos")
    make = gsmp.build
    requests = [
        make.scheduler(2, 255), make.scheduler(2, 0xFFFF), make.scheduler(2, 300, priority=8),
        make.scheduler(2, 300, size=10, threshold=11),
        make.qos_class(1, 0), make.qos_class(1, 0xFFFFFFFF), make.qos_class(1, 7, regulator=4),
        make.qos_class(1, 7, regulator=SHAPING, excess="D"),
        make.qos_class(1, 7, excess_scheduler=1), make.qos_class(1, 7, scheduler=300, out_port=3),
        make.qos_release(2, scheduler=7), make.qos_release(3, scheduler=300),
        make.qos_release(2, qos_class=9), make.class_statistics(1, 9),
        make.qos_branch(A, B, scheduler=8), make.qos_branch(A, B, scheduler=301),
        make.qos_branch(A, B, regulator=0), make.qos_branch(A, B, qos_class=9),
        make.qos_branch(A, B, scheduler=1, excess_scheduler=1),
        make.qos_branch(A, B, regulator=POLICING, excess="S"),
        make.qos_branch(A, B, scheduler=NO_SCHEDULER),
        make.qos_branch(A, B, scheduler=NO_SCHEDULER, qos_class=7),
        make.qos_branch(A, B, scheduler=300, qos_class=8),
        make.qos_branch(A, C, scheduler=NO_SCHEDULER, qos_class=8),
    ]
    assert [reply.code for reply in gsmp.pipeline(requests, check=False)] == [133] * len(requests)
    assert switch.show("qos") == before


def test_a_weight_needs_a_weighted_room_where_it_applies(gsmp):
    gsmp.scheduler(2, 300, flags="W")
    shaper = {"regulator": SHAPING, "increment": SECOND, "excess": "S", "weight": 5}
    assert gsmp.code.qos_class(1, 7, weight=5, scheduler=1, out_port=2) == 129
    assert gsmp.code.qos_branch(A, B, weight=5) == 130
    assert gsmp.code.qos_branch(A, B, scheduler=300, excess_scheduler=7, **shaper) == 130
    assert gsmp.code.qos_branch(A, B, scheduler=0, excess_scheduler=300, **shaper) == 0


def test_what_is_in_use_cannot_be_released(gsmp):
    gsmp.scheduler(2, 300)
    gsmp.qos_class(1, 7, scheduler=0, regulator=POLICING, excess="S", excess_scheduler=300,
                   out_port=2)
    gsmp.qos_branch(A, B, scheduler=NO_SCHEDULER, qos_class=7)
    assert gsmp.code.qos_branch(A, (2, 0, 101), scheduler=NO_SCHEDULER, qos_class=7) == 14
    assert gsmp.code.qos_release(2, scheduler=300) == 131
    assert gsmp.code.qos_release(4, qos_class=7) == 132
    assert gsmp.code.qos_class(1, 7, scheduler=0, out_port=3) == 132
    gsmp.delete_all(1)
    gsmp.qos_release(4, qos_class=7)
    gsmp.qos_release(2, scheduler=300)
    assert gsmp.code.add_branch(A, B, service=300) == 22


def test_the_limits_on_rooms_and_classes(switch, gsmp):
    classes = gsmp.qos_config(2).max_classes
    assert gsmp.scheduler(2, 256, size=10 ** 6, threshold=10 ** 5).threshold == 57344
    gsmp.pipeline([gsmp.build.scheduler(2, 256 + n) for n in range(1024)])
    gsmp.pipeline([gsmp.build.qos_class(1, 0xFFFFFFFE - n) for n in range(classes)])
    assert gsmp.code.scheduler(2, 5000) == gsmp.code.qos_class(1, 1) == 134
    kinds = [row["kind"] for row in switch.show("qos")]
    assert (kinds.count("room"), kinds.count("class")) == (1024 + 4 * 8, classes)


def test_branches_share_one_policer(switch, gsmp):
    line = Line(switch, gsmp)
    gsmp.scheduler(2, 300)
    gsmp.qos_branch(A, C)
    assert gsmp.code.qos_branch(A, B, upc=TWO_CELLS) == 135
    # Port 3 has no such room, so this fails after the new branch was made.
    assert gsmp.code.qos_branch(A, (2, 0, 99), scheduler=300, upc=TWO_CELLS, flags="A") == 133
    line.send(numbered(100, 20))
    assert gsmp.connection_statistics(A).out_cells == 20
    assert line.shown("branch")["tagged"] == 0
    assert gsmp.qos_branch(A, B, scheduler=2, upc=TWO_CELLS, flags="A").branches == 2
    line.send(numbered(100, 20))
    assert line.collect()[2].clp
    assert line.shown("room", port=3, id=2)["cells"] == 20


def test_admission_control_counts_every_kind_of_guarantee(profiled):
    switch, gsmp = profiled.switch, profiled.gsmp
    assured = {"regulator": SHAPING, "excess": "S", "scheduler": 0, "excess_scheduler": 7}
    gsmp.add_branch(A, B, service=1, flags="Q")
    gsmp.add_branch(A, B, service=1, flags="Q")
    assert gsmp.code.add_branch(C, (2, 0, 101), service=1, flags="Q") == 23
    assert gsmp.code.add_branch(C, (2, 0, 101), service=9, flags="Q") == 22
    assert gsmp.code.qos_branch(C, (2, 0, 101), increment=SECOND // 500, **assured) == 134
    assert gsmp.code.qos_class(1, 7, increment=SECOND // 500, out_port=2, **assured) == 134
    gsmp.qos_class(1, 7, increment=SECOND // 400, out_port=2, **assured)
    assert gsmp.code.set_rate(2, 999) == 32
    refusal = switch.cli("connect", "4/0/5", "2/0/5", "--profile", "video", status=1)
    assert "1001 cells/s, but port 2 carries 1000" in refusal.stderr
    gsmp.move_branch(A, B, (4, 0, 100), service=1, flags="Q")
    gsmp.add_branch(C, (2, 0, 101), service=1, flags="Q")


def test_a_guarantee_that_does_not_fit_has_the_rank_of_its_code(profiled):
    """RFC 2297 section 3.2: connection failures (23), multicast (12, 14), then QoS (134, 135)."""
    gsmp, other = profiled.gsmp, (2, 0, 101)
    too_much = {"regulator": SHAPING, "increment": SECOND // 2000, "excess": "S",
                "excess_scheduler": 7}
    gsmp.add_branch((4, 0, 100), (2, 0, 99), service=1, flags="Q")
    gsmp.add_branch(A, B)
    assert gsmp.code.add_branch(A, other, service=1, flags="Q") == 23
    assert gsmp.code.qos_branch(A, other, upc=TWO_CELLS, **too_much) == 134

    gsmp.qos_class(1, 7, scheduler=0, out_port=2)
    gsmp.qos_branch(A, B, scheduler=NO_SCHEDULER, qos_class=7)
    assert gsmp.code.add_branch(A, other, service=1, flags="Q") == 23
    assert gsmp.code.qos_branch(A, other, **too_much) == 14

    gsmp.pipeline([gsmp.build.add_branch(C, (4, 1, vci)) for vci in range(1024)])
    assert gsmp.code.add_branch(C, other, service=1, flags="Q") == 23
    assert gsmp.code.qos_branch(C, other, **too_much) == 12


def test_a_reload_cannot_promise_more_than_a_port_has_been_set_to_carry(profiled):
    switch, gsmp = profiled.switch, profiled.gsmp
    switch.expect("reload|configuration")
    gsmp.add_branch(A, B, service=1, flags="Q")
    gsmp.set_rate(2, 700)
    switch.sections["profile voice"] = PROFILES["profile voice"] | {"pcr": 701}
    switch.write()
    assert "701 cells/s, but port 2 carries 700" in switch.cli("reload", status=1).stderr
    gsmp.set_rate(2, 701)
    switch.cli("reload")


def test_profiles_police_and_rank_connections_of_every_origin(new_switch, new_controller):
    switch = new_switch(sections={
        **PROFILES, "port 2": {},
        "profile voice": {"id": 1, "class": "CBR.1", "pcr": 1, "cdvt": "100s"},
        "connections": {"pvc": "1/0/100 2/0/100 profile bulk"},
    }).start("fabric", "gsmp")
    line = Line(switch, new_controller(switch))
    switch.cli("connect", "1/0/101", "2/0/101", "--profile", "voice")
    line.block()
    line.send(numbered(100, 20) + numbered(101, 20))
    assert [each.vci for each in line.unblock()] == [101] * 20 + [100] * 20

    line.gsmp.add_branch((1, 0, 102), (2, 0, 102), service=2, flags="Q")
    took = line.send(numbered(102, 30))
    tags = [each.clp for each in line.collect()]
    assert len(tags) == 30 and 10 <= tags.count(0) <= 10 + took + 0.02


def test_a_reload_changes_a_live_profile_or_names_what_it_would_strand(profiled):
    switch, gsmp = profiled.switch, profiled.gsmp
    switch.expect("reload|configuration")
    gsmp.add_branch(A, B, service=3, flags="Q")
    gsmp.add_branch(C, (2, 0, 101), service=1, flags="Q")
    gsmp.scheduler(3, 300, priority=7)
    for title, keys, words in [
        ("profile voice", {"pcr": 1001}, "1001 cells/s, but port 2 carries 1000"),
        ("profile voice", {"id": 9}, "from 3/0/100 to 2/0/101 uses a profile that is gone"),
        ("port 3", {"priorities": 4}, "room 300 needs priority 7 on port 3"),
    ]:
        kept = switch.sections[title]
        switch.sections[title] = kept | keys
        switch.write()
        assert words in switch.cli("reload", status=1).stderr
        switch.sections[title] = kept
    switch.sections["profile bulk"] |= {"class": "UBR.2", "pcr": 1, "cdvt": "4s"}
    switch.sections["port 2"]["priorities"] = 4
    switch.write()
    switch.cli("reload")
    took = profiled.send(numbered(100, 30))
    assert 5 <= [each.clp for each in profiled.collect()].count(0) <= 5 + took
    assert profiled.shown("room", port=2, id=3)["cells"] == 30
    assert gsmp.code.set_rate(2, 599) == 32 and gsmp.code.set_rate(2, 600) == 0


def test_qos_survives_a_crash_and_is_audited(switch, gsmp):
    gsmp.scheduler(2, 300, priority=1, weight=9, flags="DW", size=50, threshold=20)
    gsmp.scheduler(2, 301)
    gsmp.qos_release(2, scheduler=301)
    gsmp.qos_class(1, 7, scheduler=300, out_port=2, weight=5)
    for _ in range(2):
        gsmp.qos_class(1, 7, scheduler=300, out_port=2, weight=6, upc=TWO_CELLS)
    gsmp.qos_branch(A, B, scheduler=NO_SCHEDULER, qos_class=7)
    assert gsmp.code.qos_release(2, qos_class=7) == 132
    before = switch.show("qos")

    switch.kill("fabric")
    switch.start("fabric")
    gsmp.synchronise(resets=1)
    assert switch.show("qos") == before
    line = Line(switch, gsmp)
    line.send(numbered(100, 5))
    assert [each.clp for each in line.collect()] == [0, 0, 1, 1, 1]
    rows = switch.sql("SELECT action, result = 'ok', before, after FROM audit WHERE actor LIKE "
                      "'gsmp:%' AND action NOT LIKE '%session%' ORDER BY id")
    assert [row[:2] for row in rows] == [
        ("set-room", 1), ("set-room", 1), ("release-room", 1), ("set-class", 1), ("set-class", 1),
        ("add-branch", 1), ("release-class", 0)]
    assert [json.loads(values)["weight"] for values in rows[4][2:]] == [5, 6]


def test_stored_qos_that_makes_no_sense_is_refused_as_corrupt(switch, gsmp, tmp_path):
    for room in 300, 301, 302, 303, 304:
        gsmp.scheduler(2, room)
    gsmp.qos_class(1, 7, scheduler=300, out_port=2, regulator=SHAPING, excess="S",
                   excess_scheduler=301)
    gsmp.qos_branch(A, B, scheduler=NO_SCHEDULER, qos_class=7)
    gsmp.add_branch((1, 0, 101), (2, 0, 101), service=302)
    gsmp.qos_branch((1, 0, 102), (2, 0, 102), scheduler=303, regulator=SHAPING, excess="S",
                    excess_scheduler=304)
    switch.stop("gsmp")
    switch.stop("fabric")
    sound = shutil.copy(switch.database, tmp_path / "sound.db")
    for damage, cause in [
        ("UPDATE room SET priority = 200", "room has a bad priority"),
        ("UPDATE room SET id = 3 WHERE id = 304", "room has a bad id"),
        ("UPDATE room SET size = 0", "room has a bad size"),
        ("DELETE FROM room WHERE id = 300", "class has a bad room"),
        ("DELETE FROM room WHERE id = 301", "class has a bad room"),
        ("UPDATE class SET out_port = 99", "class has a bad room"),
        ("DELETE FROM room WHERE id = 302", "branch has a bad service"),
        ("UPDATE branch SET service = 9 << 4 | 2", "branch has a bad service"),
        ("DELETE FROM room WHERE id = 303", "branch has a bad flow"),
        ("DELETE FROM room WHERE id = 304", "branch has a bad flow"),
        ("DELETE FROM class", "branch has a bad flow"),
        ("UPDATE class SET (out_port, room, excess_room) = (3, 0, 1)", "branch has a bad flow"),
    ]:
        shutil.copy(sound, switch.database)
        tamper(switch, damage)
        said = run("cellgate-fabric", "-c", switch.config, status=1).stderr
        assert "is corrupt" in said and cause in said, damage


@pytest.mark.parametrize("reload", [True, False])
def test_a_port_that_leaves_takes_its_rooms_and_classes(switch, gsmp, reload):
    gsmp.scheduler(4, 300)
    gsmp.qos_class(1, 7, scheduler=300, out_port=4)
    gsmp.qos_class(4, 8)
    gsmp.qos_branch(A, (4, 0, 100), scheduler=NO_SCHEDULER, qos_class=7)
    del switch.sections["port 4"]
    switch.write()
    if reload:
        switch.cli("reload")
    switch.stop("fabric")
    switch.start("fabric")
    assert [(row["kind"], row["id"]) for row in switch.show("qos") if row["id"] > 7] == [
        ("class", 8)]
    assert switch.sql("SELECT count(*) FROM audit WHERE action LIKE 'release-%'") == [(2,)]


def test_each_partition_has_its_own_identifiers_and_limit(new_switch, new_controller):
    ranges = [f"{port} in 0/500-599 out 0/500-599" for port in (1, 2)]
    switch = new_switch(sections={**PROFILES, "gsmp main": {"dialect": "cplane"},
                                  "partition 1": {"vc": ranges, "max-rate": 599}})
    switch.start("fabric", "gsmp")
    owner, tenant = (new_controller(switch, "cplane", partition=number) for number in (0, 1))
    owner.scheduler(2, 300)
    owner.qos_class(1, 7)
    assert tenant.code.qos_release(2, scheduler=300) == tenant.code.class_statistics(1, 7) == 133
    assert tenant.code.add_branch((1, 0, 500), (2, 0, 500), service=1, flags="Q") == 23
    assert tenant.code.qos_class(1, 7, scheduler=0, out_port=3) == 5
    tenant.scheduler(2, 300)
    tenant.qos_class(1, 7)

    del switch.sections["partition 1"]
    switch.write()
    switch.cli("reload")
    assert {row["partition_id"] for row in switch.show("qos")} == {0}
    owner.qos_release(2, scheduler=300)
    owner.qos_release(2, qos_class=7)


def random_request(make, choose):
    port, room, number = choose([2, 3]), choose([300, 301]), choose([7, 8])
    source, to = (1, 0, choose(range(100, 106))), (port, 0, choose([100, 101]))
    qos = {"regulator": choose([1, 2, 3]), "increment": choose([0, SECOND // 300, SECOND]),
           "excess": choose(["", "T", "S"]), "weight": choose([0, 0, 0, 9]),
           "scheduler": choose([1, room, NO_SCHEDULER]), "upc": choose([policer(), TWO_CELLS]),
           "excess_scheduler": choose([7, 301, NO_SCHEDULER])}
    branch = make.qos_branch(source, to, qos_class=choose([number, NO_CLASS]),
                             flags=choose(["", "A", "S"]), **qos)
    return choose([
        branch, branch, branch, make.qos_class(1, number, out_port=port, **qos),
        make.scheduler(port, room, choose(range(8)), flags=choose(["W", "MW", "D", "F"]), size=30),
        make.qos_release(port, choose([room, NO_SCHEDULER]), number), make.delete_tree(source),
        make.add_branch(source, to, service=choose([1, 2, 3]), flags=choose(["", "Q"])),
        make.move_branch(source, to, (5 - port, 0, 100), service=room),
    ])


def test_random_changes_under_traffic_leave_nothing_behind(profiled):
    switch, gsmp = profiled.switch, profiled.gsmp
    choose, codes = random.Random(1).choice, set()
    for _ in range(100):
        requests = [random_request(gsmp.build, choose) for _ in range(20)]
        codes |= {reply.code for reply in gsmp.pipeline(requests, check=False)}
        switch.cable(1).send(*[each for vci in range(100, 106)
                               for each in numbered(vci, 10, pti=choose([0, 1]))])
    assert {0, 129, 130, 131, 132, 133, 135} - codes == set()
    gsmp.delete_all(1)
    for number in 7, 8:
        assert gsmp.code.qos_release(1, qos_class=number) in (0, 133)
    assert not any(row["users"] for row in switch.show("qos"))
    assert gsmp.code.set_rate(2, 1) == gsmp.code.set_rate(3, 1) == 0


def test_trace_tells_each_qos_stage(switch, gsmp):
    gsmp.scheduler(2, 300, priority=2, flags="M")
    gsmp.qos_class(1, 7, regulator=SHAPING, increment=SECOND // 250)
    gsmp.qos_branch(A, B, scheduler=300, qos_class=7, upc=TWO_CELLS)
    trace = switch.cli("trace", "1/0/100").stdout
    for words in ("tags cells beyond 0.25 cells/s and a tolerance of 4000 ms", "QoS class 7",
                  "shapes to 250 cells/s", "room 300 of port 2, at priority 2", "VC merging"):
        assert words in trace
