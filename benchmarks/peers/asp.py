"""clingo: ground once, pass choices as assumptions, and read valid values as brave consequences."""

from collections.abc import Iterator

import clingo

from benchmarks.formats import Choices, Problem


class Clingo:
    def __init__(self, problem: Problem) -> None:
        self._variable_count = len(problem.variables)
        self._control = clingo.Control(["--warn=none"])
        self._control.add("\n".join(_program(problem)))
        self._control.ground()

    def feasible(self, choices: Choices) -> bool:
        return self._solve(choices, "auto", models=1) is not None

    def valid_values(self, choices: Choices) -> list[set[int]] | None:
        """For each variable, the values that some solution has; None if there is no solution."""
        atoms = self._solve(choices, "brave", models=0)
        if atoms is None:
            return None
        valid: list[set[int]] = [set() for _ in range(self._variable_count)]
        for atom in atoms:
            variable, value = atom.arguments
            valid[variable.number].add(value.number)
        return valid

    def _solve(self, choices: Choices, mode: str, models: int) -> list[clingo.Symbol] | None:
        """The shown atoms of the last model."""
        settings = self._control.configuration.solve
        settings.enum_mode, settings.models = mode, models  # type: ignore[union-attr]
        assumptions = [
            (clingo.Function("value", [clingo.Number(variable), clingo.Number(value)]), True)
            for variable, value in choices
        ]
        atoms: list[clingo.Symbol] = []
        result = self._control.solve(
            assumptions, on_last=lambda model: atoms.extend(model.symbols(shown=True))
        )
        return atoms if result.satisfiable else None


def _program(problem: Problem) -> Iterator[str]:
    yield "#show value/2."
    for variable, size in enumerate(problem.sizes):
        yield f"1 {{ value({variable}, 0..{size - 1}) }} 1."
    for number, table in enumerate(problem.tables):
        for row in table.rows.tolist():
            yield f"row{number}({','.join(map(str, row))})."
        pattern = f"row{number}({','.join(f'V{variable}' for variable in table.scope)})"
        body = ", ".join([pattern, *(f"value({each}, V{each})" for each in table.scope)])
        if table.excludes:
            yield f":- {body}."
        else:
            yield f"met({number}) :- {body}. :- not met({number})."
