"""Each orderable part once, and the price-list rows that name none of them."""

import re
from collections.abc import Iterator

from catalogs.codes import BLANK, Typed
from catalogs.duty import Duty
from catalogs.evaluation import Evaluation
from catalogs.family import Family, Part
from catalogs.prices import PriceList, PriceRow
from configurator import results
from configurator.drives import describe_part
from configurator.listing import shown_options, valid_drives
from configurator.request import Values
from configurator.solver import values as search
from configurator.solver.clock import Clock
from configurator.solver.grounding import not_refuted
from configurator.solver.problem import Problem
from configurator.stock import Stock
from configurator.tariff import surcharged
from rules.errors import quoted
from rules.figures import listed

_MAX_LISTED_PARTS = 1_000_000


def parts(stock: Stock, target: str, values: Values | None, clock: Clock) -> list[results.Part]:
    """What is made to measure, or sized by the duty, is listed as a pattern."""
    found: dict[str, results.Part] = {}
    for family in stock.library.families(target):
        problem = valid_drives(stock, family.name, values, clock)[1]
        for part in family.parts:
            for name, evaluation in variants(family, part, problem, clock):
                name = name.replace(BLANK, "*")
                units = stock.tariff.price(name) if stock.tariff else None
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


def unmatched_rows(stock: Stock, prices: PriceList) -> list[str]:
    library = stock.library
    outlines = [library.outline(name) for name in library.family_names]
    stray = [
        s.row for s in prices.surcharges if not any(surcharged(o.options, s)[1] for o in outlines)
    ]
    waiting = set(prices.rows)
    for outline in outlines:
        for number, part in enumerate(outline.parts):
            if suspects := {
                row
                for row in waiting
                if _may_name(row, part.spec.code or part.spec.price_name or part.spec.name)
            }:
                waiting -= _matched(stock, library.family(outline.name), number, prices, suspects)
    rows = sorted([*stray, *waiting], key=lambda row: row.line)
    lines = [
        f"{prices.name}, line {row.line}: {quoted(row.text)} matches no part." for row in rows[:10]
    ]
    if rest := [str(row.line) for row in rows[10:]]:
        lines.append(
            f"{prices.name}: {len(rest)} more rows match no part, on lines {listed(rest, 'and', 40)}."
        )
    return lines


def _may_name(row: PriceRow, template: str) -> bool:
    """Whether the row begins as the template does; it saves listing most families' parts."""
    fixed = Typed.read(template.partition("{")[0]).characters
    typed = Typed.read(row.text.replace("?", "*").partition("*")[0]).characters
    return typed[: len(fixed)] == fixed[: len(typed)]


def _matched(
    stock: Stock, family: Family, number: int, prices: PriceList, rows: set[PriceRow]
) -> set[PriceRow]:
    space, part, clock = stock.space(family), family.parts[number], Clock()
    problem = space.problem(space.rules("required", duty=False), not_refuted, space.domains)
    matched: set[PriceRow] = set()
    template = part.template
    for row in rows if template else ():
        assert template is not None
        for reading in template.parse(Typed.read(row.text)):
            narrowed = problem
            for name, content in reading.items():
                if isinstance(content, frozenset):
                    narrowed = narrowed.with_value(family.options[name].index, min(content))
            measured = any(not field.option for field in template.fields)
            if measured and search.solution(narrowed, clock):
                matched.add(row)
    for count, (name, _) in enumerate(variants(family, part, problem, clock)):
        if matched >= rows or count == _MAX_LISTED_PARTS:
            break
        matched.update(prices.matching(name))
    return matched


def variants(
    family: Family, part: Part, problem: Problem, clock: Clock
) -> Iterator[tuple[str, Evaluation]]:
    if part.identity.inputs and not part.template:
        blank = Evaluation(family, Duty(), [None] * len(family.options))
        spec = part.outline.spec
        names = spec.price_names or [_as_pattern(spec.price_name or spec.name)]
        yield from ((name, blank) for name in names)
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


def _as_pattern(text: str) -> str:
    return re.sub(r"\{[^{}]*\}", "*", text)
