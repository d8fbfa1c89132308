"""An index of all solutions, for valid values, counting and listing without search.

Variables are eliminated one by one: the relations that hold a variable are joined, and their
projection onto the other variables takes their place. Each step leaves a node of a tree. A query
is a pass from the leaves to the roots and one back, a few array operations for each node.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from configurator.solver.ordering import elimination_order
from configurator.solver.relations import (
    Domains,
    Relation,
    TooLarge,
    join_all,
    locate,
    matches,
    partition,
)

DEFAULT_LIMIT = 5_000_000
_CHUNK_ROWS = 16_384


@dataclass(frozen=True, eq=False)
class _Node:
    """The ways to set some variables, in each state that those set higher up can leave."""

    state_count: int
    states: np.ndarray  # for each row, the state in which it may be used
    values: dict[int, np.ndarray]  # by variable: the value that each row gives it
    children: dict[int, np.ndarray]  # by node: the state that each row leaves there
    kept: bool


@dataclass(frozen=True, eq=False)
class Index:
    """Every solution of some relations. It never changes, so threads may share it."""

    sizes: tuple[int, ...]
    kept: tuple[int, ...]
    _nodes: tuple[_Node, ...]  # children before parents; the last is the root

    @staticmethod
    def build(
        sizes: Sequence[int],
        relations: Sequence[Relation],
        keep: Collection[int] | None = None,
        limit: int = DEFAULT_LIMIT,
    ) -> "Index | None":
        """The index, or None if it needs more than `limit` rows."""
        kept = set(range(len(sizes)) if keep is None else keep)
        try:
            nodes = _eliminate(sizes, relations, kept, limit)
        except TooLarge:
            return None
        return Index(tuple(sizes), tuple(sorted(kept)), tuple(nodes))

    def valid_values(self, domains: Domains) -> list[np.ndarray] | None:
        """For each variable, the values that some solution has; None if there is no solution."""
        live = self._live_rows(domains)
        if not live[-1].any():
            return None
        valid = [np.zeros(size, bool) for size in self.sizes]
        reached = {len(self._nodes) - 1: np.ones(1, bool)}
        for number in reversed(range(len(self._nodes))):
            node = self._nodes[number]
            rows = (live[number] & reached.pop(number).take(node.states)).nonzero()[0]
            for variable, values in node.values.items():
                valid[variable][values.take(rows)] = True
            for child, states in node.children.items():
                reached[child] = np.zeros(self._nodes[child].state_count, bool)
                reached[child][states.take(rows)] = True
        return valid

    def count(self, domains: Domains) -> int:
        """The number of distinct assignments to the kept variables."""
        total = self._count(domains, float)
        return int(total if total < 2**53 else self._count(domains, object))

    def first(self, domains: Domains) -> tuple[int, ...] | None:
        """One solution, always the same, with a value for every variable, kept or not."""
        live = self._live_rows(domains)
        if not live[-1].any():
            return None
        solution = [0] * len(self.sizes)
        reached = {len(self._nodes) - 1: 0}
        for number in reversed(range(len(self._nodes))):
            node = self._nodes[number]
            row = (live[number] & (node.states == reached.pop(number))).argmax()
            for variable, values in node.values.items():
                solution[variable] = int(values[row])
            for child, states in node.children.items():
                reached[child] = states[row]
        return tuple(solution)

    def solutions(self, domains: Domains) -> Iterator[np.ndarray]:
        """Chunks of rows over the kept variables, in lexicographic order."""
        waiting = [list(domains)]
        while waiting:
            valid = self.valid_values(waiting.pop())
            if valid is None:
                continue
            if self._count(valid, float) <= _CHUNK_ROWS:
                yield self._expand(valid)
                continue
            variable = next(v for v in self.kept if np.count_nonzero(valid[v]) > 1)
            values = valid[variable].nonzero()[0]
            lower = np.arange(self.sizes[variable]) < values[len(values) // 2]
            for half in (~lower, lower):
                waiting.append([*valid[:variable], valid[variable] & half, *valid[variable + 1 :]])

    def _live_rows(self, domains: Domains) -> list[np.ndarray]:
        live: list[np.ndarray] = []
        possible: list[np.ndarray] = []
        for node in self._nodes:
            rows = np.ones(len(node.states), bool)
            for variable, values in node.values.items():
                rows &= domains[variable].take(values)
            for child, states in node.children.items():
                rows &= possible[child].take(states)
            live.append(rows)
            possible.append(np.zeros(node.state_count, bool))
            possible[-1][node.states[rows]] = True
        return live

    def _count(self, domains: Domains, dtype: type) -> float:
        counts: list[np.ndarray] = []
        for node, live in zip(self._nodes, self._live_rows(domains), strict=True):
            rows = live.nonzero()[0]
            ways: np.ndarray = np.ones(len(rows), dtype)
            for child, states in node.children.items():
                if self._nodes[child].kept:
                    ways *= counts[child].take(states.take(rows))
            counts.append(np.zeros(node.state_count, dtype))
            np.add.at(counts[-1], node.states.take(rows), ways)
            if dtype is float:
                np.minimum(counts[-1], 2.0**53, out=counts[-1])
        return sum(counts[-1].tolist())

    def _expand(self, domains: Domains) -> np.ndarray:
        live = self._live_rows(domains)
        columns: dict[int, np.ndarray] = {}
        reached = {len(self._nodes) - 1: np.zeros(1, np.intp)}
        for number in reversed(range(len(self._nodes))):
            node = self._nodes[number]
            if not node.kept:
                continue
            rows = live[number].nonzero()[0]
            old, new = matches(reached.pop(number), node.states[rows], node.state_count, 2**62)
            rows = rows[new]
            columns = {variable: values[old] for variable, values in columns.items()}
            reached = {child: states[old] for child, states in reached.items()}
            columns.update({variable: values[rows] for variable, values in node.values.items()})
            reached.update({child: states[rows] for child, states in node.children.items()})
        if not columns:
            return np.zeros((1, 0), np.intp)
        table = np.array([columns[variable] for variable in self.kept], np.intp)
        return table.T[np.lexsort(table[::-1])]


def _eliminate(
    sizes: Sequence[int], relations: Sequence[Relation], kept: set[int], limit: int
) -> list[_Node]:
    pool: dict[Relation, int | None] = dict.fromkeys(relations)
    covered = {variable for relation in relations for variable in relation.scope}
    for free, size in enumerate(sizes):
        if free not in covered:
            pool[Relation((free,), np.arange(size)[:, None])] = None
    nodes: list[_Node] = []
    done: set[int] = set()
    for variable in [*elimination_order(sizes, [r.scope for r in pool], kept), None]:
        if variable in done:
            continue
        scope = {v for r in pool if variable in r.scope for v in r.scope}
        is_kept = variable is None or variable in kept
        bucket = {r: n for r, n in pool.items() if variable in r.scope or variable is None}
        for relation in bucket:
            del pool[relation]
        outside = Counter(v for r in pool for v in r.scope)
        own = {v for v in scope if v not in outside and (v in kept) == is_kept}
        table = join_all(bucket, sizes, limit)
        limit -= len(table.rows)
        message, states = partition(table, tuple(sorted(scope - own)))
        values = {v: table.columns[table.scope.index(v)] for v in own}
        children = {n: locate(r, table) for r, n in bucket.items() if n is not None}
        pool[message] = len(nodes)
        nodes.append(_Node(len(message.rows), states, values, children, is_kept))
        done |= own
    return nodes
