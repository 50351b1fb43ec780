"""Seeded random requests from controllers of every dialect, checked against a model of the RFC."""

import random

import pytest

from support import gsmp_wire as wire
from support.gsmp_wire import CPLANE, V1, V2

PORTS = 1, 2, 3
UNI_PORT, MISSING_PORT = 3, 9
PRIORITIES = 8
ROUNDS, ROUND_LENGTH = 60, 60

# A failure names the request's own fields, which the reverse direction exchanges.
MIRROR = {0: 0, 18: 20, 19: 21, 20: 18, 21: 19}


def first(*codes):
    return next(filter(None, codes), 0)


class Model:
    """Each request returns its version 2.0 failure code, or 0. Ports and sessions are valid."""

    def __init__(self):
        self.trees = {}
        self.down = set()

    def find(self, label):
        """Most messages do not say whether they mean a channel or the path on its VPI."""
        return label[:2] if label[:2] in self.trees else (*label, 0)[:3]

    def clash(self, source):
        if len(source) == 3:
            return 27 if source[:2] in self.trees else 0
        return 26 if any(len(each) == 3 and each[:2] == source for each in self.trees) else 0

    def output_clashes(self, to):
        """A VPI cannot leave a port both as a path and as channels."""
        return any(each[:2] == to[:2] and len(each) != len(to)
                   for outputs in self.trees.values() for each in outputs)

    def input_fault(self, source):
        return 18 if source[1] > 255 else 19 if source[2:] and source[2] < 32 else 0

    def output_fault(self, to):
        if to[0] == UNI_PORT and to[1] > 255:
            return 20
        return 21 if to[1:] == (0, 0) else 20 * self.output_clashes(to)

    def add_branch(self, source, to, priority, flags):
        pairs = [(source, to), (to, source)] if "B" in flags else [(source, to)]
        code = first(*(self.clash(each) or 28 * ("B" in flags and each in self.trees)
                       for each, _ in pairs),
                     self.input_fault(source), self.output_fault(to), 22 * (priority >= PRIORITIES))
        if "B" in flags:
            code = code or MIRROR[self.input_fault(to) or self.output_fault(source)]
        if not code:
            for each, output in pairs:
                self.trees.setdefault(each, set()).add(output)
        return code

    def missing(self, source, to):
        return 8 if source not in self.trees else 0 if to in self.trees[source] else 9

    def move_branch(self, source, old, new, priority):
        code = first(self.missing(source, old), self.output_fault(new),
                     22 * (priority >= PRIORITIES))
        if not code:
            self.trees[source] = self.trees[source] - {old} | {new}
        return code

    def delete_branch(self, source, to):
        source = self.find(source)
        to = (*to, 0)[:len(source)]
        if not (code := self.missing(source, to)):
            self.trees[source].remove(to)
            self.trees = {each: outputs for each, outputs in self.trees.items() if outputs}
        return code

    def delete_tree(self, source):
        return 0 if self.trees.pop(self.find(source), None) else 8

    def connection_statistics(self, source):
        return 8 if self.find(source) not in self.trees else 6 * (source[0] in self.down)

    def delete_all(self, port):
        self.trees = {each: outputs for each, outputs in self.trees.items() if each[0] != port}
        return 0

    def take_down(self, port):
        code = 6 * (port in self.down)
        self.down.add(port)
        return code

    def bring_up(self, port):
        self.down.discard(port)
        return self.delete_all(port)

    def reset_port(self, port):
        self.down.add(port)
        return self.delete_all(port)


def random_request(chance, model, dialect):
    """Its name and arguments. Labels are few, so that requests meet."""
    def label(width):
        port = MISSING_PORT if chance.random() < 0.02 else chance.choice(PORTS)
        return (port, chance.choice([0, 0, 1, 1, 2, 256]), chance.choice([0, 32, 32, 33]))[:width]

    source = label(2 if dialect != V1 and chance.random() < 0.25 else 3)
    old, new = label(len(source)), label(len(source))
    known = sorted(each for each in model.trees if len(each) == len(source))
    if known and chance.random() < 0.5:
        source = chance.choice(known)
        old = chance.choice([old, *sorted(model.trees[source])])
    priority = chance.choice([0, 3, 7, 7, 7, 7 if dialect == V1 else PRIORITIES])
    flags = "" if dialect == V1 else chance.choice(["", "", "M", "B"])
    return chance.choice([
        *[("add_branch", source, new, priority, flags)] * 16,
        *[("move_branch", source, old, new, priority), ("delete_branch", source, old)] * 6,
        *[("delete_tree", source), ("connection_statistics", source)] * 3,
        (chance.choice(["delete_all", "take_down", "bring_up", "bring_up", "reset_port"]),
         source[0])])


def in_version_1(name, code):
    """Version 1.1 has one code for every label, and lets a port be taken down twice."""
    return 7 if code in (18, 19, 20, 21, 27) else 0 if (name, code) == ("take_down", 6) else code


def play_round(chance, model, gsmp):
    """Pipelines some requests and checks each reply. Returns the model's failure codes."""
    gsmp.ports()
    script = []
    while len(script) < ROUND_LENGTH:
        name, *arguments = random_request(chance, model, gsmp.dialect)
        ports = [each[0] for each in arguments if isinstance(each, tuple)] or arguments
        stale = {"session": 1} if name != "connection_statistics" and chance.random() < 0.03 else {}
        code = 5 if MISSING_PORT in ports else 4 if stale else getattr(model, name)(*arguments)
        script.append((getattr(gsmp.build, name)(*arguments, **stale), name, arguments, code,
                       len(model.trees.get(arguments[0], ()))))
        if name == "bring_up":
            break  # The next request needs the new session number.

    replies = gsmp.pipeline([request for request, *_ in script], check=False)
    for reply, (_, name, arguments, code, branches) in zip(replies, script):
        context = f"{gsmp.dialect} {name} {arguments}"
        given = reply.errors[0] if name == "delete_branch" and reply.code == 16 else reply.code
        assert given == (in_version_1(name, code) if gsmp.dialect == V1 else code), context
        if gsmp.dialect == V2 and name in ("add_branch", "move_branch") and not code:
            assert reply.branches == branches, context
    return [code for *_, code, _ in script]


@pytest.mark.parametrize("seed", [1987, 2297])
def test_random_requests_agree_with_the_model(new_bench, seed):
    bench = new_bench(ports=3, sections={f"port {UNI_PORT}": {"header": "uni"}})
    controllers = {dialect: bench.connect(dialect) for dialect in wire.DIALECTS}
    chance, model, seen = random.Random(seed), Model(), set()
    for _ in range(ROUNDS):
        seen.update(play_round(chance, model, controllers[chance.choice([V1, V2, V2, CPLANE])]))
        reports = [controllers[V2].connections(port) for port in PORTS]
        assert reports[0] | reports[1] | reports[2] == model.trees

    assert seen == {0, 4, 5, 6, 8, 9, 18, 19, 20, 21, 22, 26, 27, 28}
    assert bench.branches() == {(each, to) for each, tree in model.trees.items() for to in tree}
    for source, tree in model.trees.items():
        live = [to for to in tree if not {source[0], to[0]} & model.down]
        bench.assert_carries(source, *live)
