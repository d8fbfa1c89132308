"""Each orderable part once."""

from collections.abc import Iterator

from catalogs.codes import BLANK
from catalogs.duty import Duty
from catalogs.evaluation import Evaluation
from catalogs.family import Family, Part
from configurator import results
from configurator.drives import describe_part
from configurator.listing import shown_options, valid_drives
from configurator.request import Values
from configurator.solver import values as search
from configurator.solver.clock import Clock
from configurator.solver.problem import Problem
from configurator.stock import Stock


def parts(stock: Stock, target: str, values: Values | None, clock: Clock) -> list[results.Part]:
    """What is made to measure, or sized by the duty, is listed as a pattern."""
    found: dict[str, results.Part] = {}
    for family in stock.library.families(target):
        problem = valid_drives(stock, family.name, values, clock)[1]
        for part in family.parts:
            for name, evaluation in variants(family, part, problem, clock):
                name = name.replace(BLANK, "*")
                units = stock.tariff.price(family, part, name) if stock.tariff else None
                found.setdefault(
                    name,
                    results.Part(
                        code=name if part.template else None,
                        description=describe_part(part, evaluation),
                        price=stock.tariff.money(units)
                        if stock.tariff and units is not None
                        else None,
                        price_name=name,
                    ),
                )
    return list(found.values())


def variants(
    family: Family, part: Part, problem: Problem, clock: Clock
) -> Iterator[tuple[str, Evaluation]]:
    if part.identity.inputs and not part.template:
        blank = Evaluation(family, Duty(), [None] * len(family.options))
        yield from ((name, blank) for name in part.outline.duty_names)
        return
    shown = shown_options(family, part)
    for rows in search.solutions(problem, shown, clock) if shown else [None]:
        for row in [[]] if rows is None else rows.tolist():
            values = dict(zip(shown, row, strict=True))
            evaluation = Evaluation(
                family, Duty(), [values.get(n) for n in range(len(family.options))]
            )
            if (name := evaluation.run(part.identity)) and isinstance(name, str):
                yield name, evaluation
