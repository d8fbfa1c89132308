"""The index against brute force."""

import itertools
import random

import numpy as np
import pytest

from configurator.solver.index import Index
from configurator.solver.relations import Relation


def relation(scope, rows):
    return Relation(tuple(scope), np.array(rows, np.intp).reshape(len(rows), len(scope)))


def everything(sizes):
    return [np.ones(size, bool) for size in sizes]


def random_problem(rng):
    sizes = [rng.randint(1, 4) for _ in range(rng.randint(1, 8))]
    relations = []
    for _ in range(rng.randint(0, 9)):
        scope = sorted(rng.sample(range(len(sizes)), rng.randint(0, min(4, len(sizes)))))
        density = rng.choice([0.6, 0.8, 0.95]) if scope else 0.95
        tuples = itertools.product(*(range(sizes[variable]) for variable in scope))
        rows = [row for row in tuples if rng.random() < density]
        rng.shuffle(rows)
        relations.append(relation(scope, rows))
    return sizes, relations


def brute_force(relations, domains):
    allowed = [(each.scope, set(map(tuple, each.rows.tolist()))) for each in relations]
    return [
        row
        for row in itertools.product(*(np.flatnonzero(domain).tolist() for domain in domains))
        if all(tuple(row[variable] for variable in scope) in rows for scope, rows in allowed)
    ]


def listed(index, domains):
    return [tuple(row) for chunk in index.solutions(domains) for row in chunk.tolist()]


@pytest.mark.parametrize("seed", range(8))
def test_every_query_equals_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(40):
        sizes, relations = random_problem(rng)
        variables = range(len(sizes))
        keep = rng.choice([None, rng.sample(variables, rng.randint(0, len(sizes)))])
        kept = variables if keep is None else sorted(keep)
        index = Index.build(sizes, relations, keep)
        for share in (1, 0.9, 0.7):
            domains = [np.array([rng.random() < share for _ in range(size)]) for size in sizes]
            expected = brute_force(relations, domains)
            distinct = sorted({tuple(row[variable] for variable in kept) for row in expected})
            assert index.count(domains) == len(distinct)
            assert listed(index, domains) == distinct
            if expected:
                assert index.first(domains) in expected
                assert [set(np.flatnonzero(mask)) for mask in index.valid_values(domains)] == [
                    set(column) for column in zip(*expected, strict=True)
                ]
            else:
                assert index.first(domains) is None
                assert index.valid_values(domains) is None
