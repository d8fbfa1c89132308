"""Jinja as the sheet and the web pages use it: everything escaped, and the product's wording."""

from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from catalogs.options import plain
from configurator import __version__, wording
from configurator.results import Answer, Check, Drive, Judgement, Reason
from rules.figures import digits_to_tell_apart, figure, listed, with_unit

TEMPLATES = Path(__file__).parent / "templates"


def environment(*folders: Path) -> Environment:
    """Templates are looked for in `folders`, and then among the sheet's own."""
    jinja = Environment(
        loader=FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.globals.update(wording=wording, version=__version__)
    helpers = (plain, listed, measure, sides, given, uncoded, objections, further_failures)
    jinja.filters.update({helper.__name__: helper for helper in helpers})
    jinja.tests["warning"] = lambda note: note.startswith("Warning")
    return jinja


def measure(value: float | None, unit: str) -> str:
    return "–" if value is None else with_unit(figure(value), unit)


def sides(check: Check) -> list[str]:
    """Demand and capacity; for a failed check, with the digits that tell them apart."""
    failed = check.ok is False
    digits = digits_to_tell_apart(check.demand or 0, check.capacity or 0) if failed else 4
    return ["–" if n is None else figure(n, digits) for n in (check.demand, check.capacity)]


def given(answer: Answer) -> list[str]:
    return [name for name in answer.duty if name not in (*answer.assumed, *answer.derived)]


def uncoded(drive: Drive) -> list[str]:
    """The parts without a code, where they tell apart two drives with the same code."""
    return [part.price_name for part in drive.parts if part.code is None and drive.choices]


def objections(answer: Judgement) -> Sequence[Reason]:
    """The conflict, less the lines that only repeat the code's own fields."""
    fields = [r for r in answer.conflict if r.type == "choice" and r.name not in answer.choices]
    clash = len({reason.name for reason in fields}) < len(fields)
    if clash or all(reason.type == "choice" for reason in answer.conflict):
        return answer.conflict
    return [reason for reason in answer.conflict if reason not in fields]


def further_failures(answer: Judgement) -> list[Reason]:
    named = {reason.name for reason in answer.conflict if reason.type == "rule"}
    return [reason for reason in answer.failures if reason.name not in named]
