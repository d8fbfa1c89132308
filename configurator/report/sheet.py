"""Put the sheet together."""

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from hashlib import sha256

from jinja2 import Template

from catalogs.family import Family
from configurator.api import Configurator
from configurator.report.markup import TEMPLATES, environment
from configurator.report.rebuilding import checked_requests, evaluation_of, selected_requests
from configurator.report.steps import Calculation, calculation, duty_steps
from configurator.request import Request
from configurator.results import Drive, Judgement, Selection

_STYLE = (TEMPLATES / "sheet.css").read_text(encoding="utf-8")
# The sheet's content security policy: its own style, and nothing else.
POLICY = (
    "default-src 'none'; base-uri 'none'; form-action 'none'; "
    f"style-src 'sha256-{b64encode(sha256(_STYLE.encode()).digest()).decode()}'"
)


@dataclass(frozen=True)
class _Chapter:
    """One drive. `options` has each one's label and value, and whether the code left it open."""

    rank: int
    drive: Drive
    family: Family
    options: list[tuple[str, str, bool]]
    calculation: Calculation


def calculation_sheet(
    configurator: Configurator,
    answer: Selection | Judgement,
    values: Mapping[str, object],
    only: int | None = None,
) -> str:
    """The sheet for an answer to these `values`. `only` keeps one drive, by its rank from 1."""
    stock = configurator._stock
    if isinstance(answer, Selection):
        requests, drives = selected_requests(stock.library, answer, values), answer.drives
    else:
        requests = checked_requests(stock, answer, values)
        drives = [answer.drive] if answer.drive else []
    by_family = {request.family.name: request for request in requests}
    chapters = [
        _chapter(rank, drive, by_family[drive.family])
        for rank, drive in enumerate(drives, 1)
        if only in (None, rank)
    ]
    # A family may derive inputs of its own, beside its kind's.
    shown = [by_family[chapter.drive.family] for chapter in chapters] or requests[:1]
    return _template().render(
        answer=answer,
        selected=isinstance(answer, Selection),
        chapters=chapters,
        labels={n: i.label for r in requests for n, i in r.family.form.inputs.items()},
        typed={name: str(value) for r in requests for name, value in r.typed.items()},
        duty_steps=list({step.name: step for r in shown for step in duty_steps(r)}.values()),
        today=date.today().isoformat(),
        style=_STYLE,
        policy=POLICY,
    )


def _chapter(rank: int, drive: Drive, request: Request) -> _Chapter:
    evaluation = evaluation_of(request, drive)
    options = [
        (option.label, option.labels.get(n) or option.shown(n), option.name not in drive.options)
        for option, n in zip(request.family.option_list, evaluation.positions, strict=True)
        if n is not None
    ]
    return _Chapter(rank, drive, request.family, options, calculation(evaluation))


@cache
def _template() -> Template:
    return environment().get_template("sheet.html")
