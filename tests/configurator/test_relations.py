"""The algebra of relations against sets of tuples."""

import itertools
import random

import numpy as np
import pytest

from configurator.solver.relations import (
    Relation,
    TooLarge,
    boxes,
    combinations,
    group,
    join,
    locate,
    project,
    restrict,
)

SIZES = [3, 2, 4, 1, 3, 2]
NO_LIMIT = 10**9


@pytest.fixture(params=range(3))
def rng(request):
    return random.Random(request.param)


def relation(scope, rows, dtype=np.intp):
    return Relation(tuple(scope), np.array(rows, dtype).reshape(len(rows), len(scope)))


def product(scope):
    return list(itertools.product(*(range(SIZES[variable]) for variable in scope)))


def some_of(rng, variables):
    return tuple(sorted(rng.sample(variables, rng.randint(0, min(4, len(variables))))))


def random_relation(rng, variables=range(6)):
    scope, density = some_of(rng, variables), rng.choice([0.3, 0.7, 0.9])
    rows = [row for row in product(scope) if rng.random() < density]
    rng.shuffle(rows)
    return relation(scope, rows, rng.choice([np.uint8, np.int32, np.intp]))


def random_domains(rng):
    return [np.array([rng.random() < 0.85 for _ in range(size)]) for size in SIZES]


def tuples(each):
    return list(map(tuple, each.rows.tolist()))


def part(row, scope, wanted):
    return tuple(value for variable, value in zip(scope, row, strict=True) if variable in wanted)


def within(row, scope, domains):
    return all(domains[variable][value] for variable, value in zip(scope, row, strict=True))


def unpacked(found):
    return sorted(row for box in found for row in itertools.product(*box))


def test_a_join_holds_the_tuples_that_both_allow(rng):
    for _ in range(100):
        a, b = random_relation(rng), random_relation(rng)
        scope = tuple(sorted({*a.scope, *b.scope}))
        expected = [
            row
            for row in product(scope)
            if all(part(row, scope, each.scope) in tuples(each) for each in (a, b))
        ]
        joined = join(a, b, len(expected))
        assert (joined.scope, sorted(tuples(joined))) == (scope, expected)
        if expected:
            with pytest.raises(TooLarge):
                join(a, b, len(expected) - 1)


def test_a_join_too_large_for_memory_is_refused_before_it_is_made():
    values = np.arange(10**6)[:, None]
    with pytest.raises(TooLarge):
        join(Relation((0,), values), Relation((1,), values), 10**7)


def test_a_join_matches_rows_whose_shared_columns_pass_64_bits(rng):
    keys = [[rng.randrange(200) for _ in range(30)] for _ in range(50)]
    a = relation([*range(30), 30], [[*key, n] for n, key in enumerate(keys[:40])], np.uint8)
    b = relation([*range(30), 31], [[*key, n] for n, key in enumerate(keys[10:])], np.uint8)
    assert sorted(tuples(join(a, b, 30))) == sorted((*keys[n], n, n - 10) for n in range(10, 40))


def test_a_projection_holds_each_tuple_once(rng):
    for _ in range(100):
        whole = random_relation(rng)
        scope = some_of(rng, whole.scope)
        expected = sorted({part(row, whole.scope, scope) for row in tuples(whole)})
        assert sorted(tuples(project(whole, scope))) == expected


def test_a_restriction_keeps_the_rows_within_the_domains(rng):
    for _ in range(100):
        whole, domains = random_relation(rng), random_domains(rng)
        expected = [row for row in tuples(whole) if within(row, whole.scope, domains)]
        assert tuples(restrict(whole, domains)) == expected


def test_combinations_agree_with_every_relation_that_touches_the_scope(rng):
    for _ in range(100):
        relations = [random_relation(rng) for _ in range(rng.randint(0, 4))]
        scope, domains = some_of(rng, range(6)), random_domains(rng)
        expected = [row for row in product(scope) if within(row, scope, domains)]
        for each in relations:
            if set(scope) & set(each.scope):
                rows = [row for row in tuples(each) if within(row, each.scope, domains)]
                allowed = {part(row, each.scope, scope) for row in rows}
                expected = [row for row in expected if part(row, scope, each.scope) in allowed]
        found = combinations(scope, relations, domains, NO_LIMIT)
        assert (found.scope, sorted(tuples(found))) == (scope, expected)


def test_combinations_follow_a_chain_without_crossing_its_ends():
    links = [relation((at, at + 1), [(n, n) for n in range(100)]) for at in (0, 2, 4, 1, 3)]
    found = combinations(range(6), links, [np.ones(100, bool)] * 6, limit=100)
    assert sorted(tuples(found)) == [(n,) * 6 for n in range(100)]


def test_combinations_past_the_limit_are_refused():
    with pytest.raises(TooLarge):
        combinations((0, 1), [], [np.ones(10, bool)] * 2, limit=99)


@pytest.mark.parametrize("sizes", [[1], [5, 3], [3000, 3000], [2**30] * 2, [7] * 40, [2**62] * 3])
@pytest.mark.parametrize("count", [0, 1, 300])
def test_groups_are_the_distinct_tuples_in_order(sizes, count):
    rng = random.Random(0)
    pool = [tuple(rng.choice([0, size // 2, size - 1]) for size in sizes) for _ in range(40)]
    rows = rng.choices(pool, k=count)
    columns = list(np.array(rows, np.int64).reshape(count, len(sizes)).T)
    representatives, numbers = group(columns, sizes)
    distinct = sorted(set(rows))
    assert [rows[at] for at in representatives] == distinct
    assert [distinct[number] for number in numbers] == rows


def test_locate_finds_each_rows_match_or_none(rng):
    for _ in range(100):
        wide = random_relation(rng)
        narrow = random_relation(rng, wide.scope)
        numbers = {row: number for number, row in enumerate(tuples(narrow))}
        expected = [numbers.get(part(row, wide.scope, narrow.scope), -1) for row in tuples(wide)]
        assert locate(narrow, wide).tolist() == expected


def test_boxes_cover_each_row_exactly_once(rng):
    for _ in range(100):
        whole = random_relation(rng)
        assert unpacked(boxes(whole)) == sorted(tuples(whole))


@pytest.mark.parametrize("size", [3, 62, 63, 64, 65, 300])
def test_two_products_make_two_boxes_of_python_integers(size):
    rows = [*itertools.product(range(size), [0, 2], [1]), *itertools.product([1], [1], [0, 2])]
    found = boxes(relation((0, 1, 2), rows))
    assert sorted(list(map(sorted, box)) for box in found) == [
        [list(range(size)), [0, 2], [1]],
        [[1], [1], [0, 2]],
    ]
    assert {type(value) for box in found for side in box for value in side} == {int}
