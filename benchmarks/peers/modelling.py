"""CPMpy on OR-Tools: table constraints, and the minimal conflicts of `cpmpy.tools.explain.mus`."""

from typing import Any, NamedTuple

import cpmpy  # type: ignore[import-untyped]
from cpmpy.tools.explain import mus  # type: ignore[import-untyped]

from benchmarks.formats import Choices, Problem, Table


class Conflict(NamedTuple):
    choices: list[tuple[int, int]]
    tables: list[int]  # positions in the problem


class Cpmpy:
    def __init__(self, problem: Problem) -> None:
        self._variables = [cpmpy.intvar(0, size - 1) for size in problem.sizes]
        self._tables = [self._constraint(table) for table in problem.tables]

    def feasible(self, choices: Choices) -> bool:
        return bool(cpmpy.Model(self._tables, self._chosen(choices)).solve(solver="ortools"))

    def conflict(self, choices: Choices, blame_tables: bool = True) -> Conflict:
        """Of choices that leave no solution, a minimal set of them and the tables that has none.

        Without `blame_tables` every table always holds, and only choices are named: less work.
        """
        chosen = self._chosen(choices)
        soft, hard = (chosen + self._tables, []) if blame_tables else (chosen, self._tables)
        # By identity, since == on CPMpy's expressions builds another expression.
        blamed = set(map(id, mus(soft, hard, solver="ortools")))
        return Conflict(
            [choice for choice, each in zip(choices, chosen, strict=True) if id(each) in blamed],
            [number for number, each in enumerate(self._tables) if id(each) in blamed],
        )

    def _chosen(self, choices: Choices) -> list[Any]:
        return [self._variables[variable] == value for variable, value in choices]

    def _constraint(self, table: Table) -> Any:
        if len(table.rows) == 0:
            return cpmpy.BoolVal(table.excludes)
        kind = cpmpy.NegativeTable if table.excludes else cpmpy.Table
        return kind([self._variables[variable] for variable in table.scope], table.rows)
