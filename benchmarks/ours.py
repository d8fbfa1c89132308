"""The configurator behind the peers' interface. It uses the public API and nothing else."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks.formats import Choices, Variable
from configurator import Configurator


class Ours:
    def __init__(self, folder: Path, variables: Sequence[Variable], prices: Path | None) -> None:
        """`folder` holds a converted catalogue, and has its family's name."""
        self._family, self._variables = folder.name, variables
        self._positions = {variable.name: at for at, variable in enumerate(variables)}
        self._value_positions = [{v: at for at, v in enumerate(each.values)} for each in variables]
        self._configurator = Configurator([folder], prices)
        # The first query reads the catalogue and builds its index.
        self._configurator.options(self._family)

    def feasible(self, choices: Choices) -> bool:
        # A request names an option once, so two values for one cannot even be asked for.
        return len(dict(choices)) == len(set(choices)) and self.count(choices) > 0

    def count(self, choices: Choices) -> int:
        return self._configurator.count(self._family, self._values(choices))

    def valid_values(self, choices: Choices) -> list[set[int]] | None:
        offer = self._configurator.options(self._family, self._values(choices))
        if offer.status != "feasible":
            return None
        return [
            {positions[value] for value in offer.options[variable.name]}
            for variable, positions in zip(self._variables, self._value_positions, strict=True)
        ]

    def cheapest(self, choices: Choices) -> float | None:
        answer = self._configurator.select(self._family, self._values(choices))
        return answer.drives[0].cost if answer.status == "optimal" else None

    def conflict(self, choices: Choices) -> tuple[Choices, list[str]]:
        """The blamed choices, and the names of the blamed tables."""
        reasons = self._configurator.options(self._family, self._values(choices)).conflict
        blamed = {self._positions[reason.name] for reason in reasons if reason.type == "choice"}
        tables = [reason.name for reason in reasons if reason.type == "rule"]
        return [choice for choice in choices if choice[0] in blamed], tables

    def _values(self, choices: Choices) -> dict[str, int]:
        return {self._variables[v].name: self._variables[v].values[at] for v, at in choices}
