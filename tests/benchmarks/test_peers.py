"""The peers against brute force. Each test needs its solver, from the `bench` extra."""

import importlib
import itertools
import random

import numpy as np
import pytest

from benchmarks.formats import Problem, Table, Variable

PEERS = {
    "Clingo": ("clingo", "asp"),
    "PySat": ("pysat", "sat"),
    "TableModel": ("ortools", "table_model"),
    "Cpmpy": ("cpmpy", "modelling"),
}


def random_problem(rng):
    sizes = [rng.randint(1, 4) for _ in range(5)]
    tables = []
    for number in range(4):
        scope, excludes = tuple(rng.sample(range(5), rng.randint(1, 3))), rng.random() < 0.4
        tuples = itertools.product(*(range(sizes[variable]) for variable in scope))
        rows = [row for row in tuples if rng.random() < (0.25 if excludes else 0.75)]
        tables.append(
            Table(f"t{number}", scope, np.array(rows, int).reshape(-1, len(scope)), excludes)
        )
    variables = tuple(Variable(f"v{at}", tuple(range(size))) for at, size in enumerate(sizes))
    return Problem("random", variables, tuple(tables))


def brute_force(problem, choices, tables):
    return [
        row
        for row in itertools.product(*map(range, problem.sizes))
        if all(row[variable] == value for variable, value in choices)
        and all(([row[v] for v in t.scope] in t.rows.tolist()) != t.excludes for t in tables)
    ]


def cases(name):
    library, module = PEERS[name]
    pytest.importorskip(library, reason=f"{library} comes with the bench extra")
    make = getattr(importlib.import_module(f"benchmarks.peers.{module}"), name)
    rng = random.Random(0)
    for _ in range(12):
        problem = random_problem(rng)
        peer = make(problem)
        for count in (3, 0, 2):
            choices = [(v, rng.randrange(problem.sizes[v])) for v in rng.sample(range(5), count)]
            yield problem, peer, choices, brute_force(problem, choices, problem.tables)


@pytest.mark.parametrize("name", PEERS)
def test_verdicts_equal_brute_force(name):
    for _, peer, choices, solutions in cases(name):
        assert peer.feasible(choices) == bool(solutions)


@pytest.mark.parametrize("name", ["Clingo", "PySat"])
def test_valid_values_equal_brute_force(name):
    for _, peer, choices, solutions in cases(name):
        expected = [set(column) for column in zip(*solutions, strict=True)]
        assert peer.valid_values(choices) == (expected or None)


def test_the_cheapest_equals_brute_force():
    rng = random.Random(1)
    for problem, peer, choices, solutions in cases("TableModel"):
        surcharges = [[rng.randrange(100) for _ in range(size)] for size in problem.sizes]
        costs = [sum(surcharges[v][value] for v, value in enumerate(row)) for row in solutions]
        assert peer.cheapest(choices, surcharges) == min(costs, default=None)


@pytest.mark.parametrize("blame_tables", [True, False])
def test_a_conflict_has_no_solution_and_nothing_to_spare(blame_tables):
    infeasible = [case for case in cases("Cpmpy") if not case[-1]]
    assert len(infeasible) > 5
    for problem, peer, choices, _ in infeasible:
        conflict = peer.conflict(choices, blame_tables)
        blamed = [problem.tables[number] for number in conflict.tables]
        tables = blamed if blame_tables else problem.tables
        assert not brute_force(problem, conflict.choices, tables)
        for spared in [*conflict.choices, *blamed]:
            fewer = [choice for choice in conflict.choices if choice is not spared]
            assert brute_force(problem, fewer, [table for table in tables if table is not spared])
