"""PySAT: one incremental solver, choices as assumptions, and models as witnesses of values."""

from collections import defaultdict

from pysat.card import CardEnc  # type: ignore[import-untyped]
from pysat.formula import IDPool  # type: ignore[import-untyped]
from pysat.solvers import Solver  # type: ignore[import-untyped]

from benchmarks.formats import Choices, Problem, Table


class PySat:
    def __init__(self, problem: Problem, solver: str = "glucose4") -> None:
        self._solver = Solver(name=solver)
        self._pool = IDPool()
        self._literals = [self._add_variable(size) for size in problem.sizes]
        for table in problem.tables:
            self._add_table(table)

    def feasible(self, choices: Choices) -> bool:
        return bool(self._solver.solve(self._assumptions(choices)))

    def valid_values(self, choices: Choices) -> list[set[int]] | None:
        """For each variable, the values that some solution has; None if there is no solution."""
        assumptions = self._assumptions(choices)
        if not self._solver.solve(assumptions):
            return None
        unseen = {literal for literals in self._literals for literal in literals}
        impossible = set()
        satisfied = True
        while True:
            if satisfied:
                model = self._solver.get_model()
                unseen = {literal for literal in unseen if model[abs(literal) - 1] != literal}
                # Leaning towards unseen values makes each model witness more of them.
                self._solver.set_phases(list(unseen))
            if not unseen:
                break
            literal = unseen.pop()
            satisfied = self._solver.solve([*assumptions, literal])
            if not satisfied:
                impossible.add(literal)
        return [
            {value for value, literal in enumerate(literals) if literal not in impossible}
            for literals in self._literals
        ]

    def _assumptions(self, choices: Choices) -> list[int]:
        return [self._literals[variable][value] for variable, value in choices]

    def _add_variable(self, size: int) -> list[int]:
        if size == 2:
            literal = self._pool.id()
            # The solver leaves a variable out of its models unless some clause names it.
            self._solver.add_clause([-literal, literal])
            return [-literal, literal]
        literals = [self._pool.id() for _ in range(size)]
        self._solver.append_formula(CardEnc.equals(literals, 1, vpool=self._pool).clauses)
        return literals

    def _add_table(self, table: Table) -> None:
        """A row implies its values and a value one of its rows, so propagation is complete."""
        columns = [self._literals[variable] for variable in table.scope]
        supports = defaultdict(list)
        for row in table.rows.tolist():
            literals = [column[value] for column, value in zip(columns, row, strict=True)]
            if table.excludes:
                self._solver.add_clause([-literal for literal in literals])
                continue
            chosen = self._pool.id()
            for literal in literals:
                self._solver.add_clause([-chosen, literal])
                supports[literal].append(chosen)
        if not table.excludes:
            for column in columns:
                for literal in column:
                    self._solver.add_clause([-literal, *supports[literal]])
