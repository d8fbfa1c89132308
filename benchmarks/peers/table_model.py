"""CP-SAT as its manual teaches it: integer variables, table constraints and default settings."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from benchmarks.formats import Choices, Problem


class TableModel:
    def __init__(self, problem: Problem, workers: int = 0) -> None:
        """With `workers` at 0, CP-SAT uses every core."""
        self._workers = workers
        self._model = cp_model.CpModel()
        self._variables = [self._model.new_int_var(0, size - 1, "") for size in problem.sizes]
        for table in problem.tables:
            variables = [self._variables[variable] for variable in table.scope]
            if table.excludes:
                self._model.add_forbidden_assignments(variables, table.rows.tolist())
            else:
                self._model.add_allowed_assignments(variables, table.rows.tolist())

    def feasible(self, choices: Choices) -> bool:
        return self._solve(self._with(choices)) is not None

    def cheapest(self, choices: Choices, surcharges: Sequence[Sequence[int]]) -> int | None:
        """The least sum of `surcharges[variable][value]`; None if there is no solution."""
        model = self._with(choices)
        costs = []
        for variable, prices in zip(self._variables, surcharges, strict=True):
            costs.append(model.new_int_var(min(prices), max(prices), ""))
            model.add_element(variable, prices, costs[-1])
        model.minimize(sum(costs))
        solver = self._solve(model)
        return None if solver is None else sum(map(solver.value, costs))

    def _with(self, choices: Choices) -> cp_model.CpModel:
        model = self._model.clone()
        for variable, value in choices:
            model.add(self._variables[variable] == value)
        return model

    def _solve(self, model: cp_model.CpModel) -> cp_model.CpSolver | None:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = self._workers
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
        return solver if status == cp_model.OPTIMAL else None
