"""The Check screen, for pasted codes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from io import BytesIO

from fastapi import APIRouter, Response

from catalogs.options import plain
from catalogs.sheets import Row, Sheet
from configurator.batch import Batch, RowResult
from configurator.batch.cells import ERROR, error_cells, judgement_cells
from configurator.report import calculation_sheet
from configurator.results import Drive, Judgement
from configurator.web import limits, rendering
from configurator.web.address import Address, ThisAddress
from configurator.web.forms import DutyForm, submitted
from configurator.web.service import OwnTurn, Turn
from configurator.web.sizing import kinds
from configurator.web.uploads import ENCODINGS, FORMATS, NOT_REACHED
from rules.errors import InputError, quoted

_NAME = re.compile(r"(?<!\S)([^\s=]+)\s*=")

router = APIRouter()


@dataclass
class Line:
    """A pasted line: a code, and after it any `name=value` pairs of its own."""

    text: str
    code: str
    values: dict[str, str]
    answer: Judgement | None = None
    error: InputError | None = None

    @property
    def outcome(self) -> str:
        return self.answer.verdict if self.answer else ERROR


@router.get("/check")
def check(address: ThisAddress, turn: OwnTurn) -> Response:
    return check_under_duty("", address, turn)


@router.get("/check/{target}")
def check_under_duty(target: str, address: ThisAddress, turn: OwnTurn) -> Response:
    """The `target` only says whose duty form is shown: each code names its own family."""
    service = turn.service
    if "_was" in address.settings:
        return rendering.redirect(submitted(service, address, "/check", choices=False))
    form = DutyForm(service, service.resolve(target), address.values) if target else None
    try:
        lines, refusal = _checked(turn, address), ""
    except InputError as error:
        lines, refusal = [], str(error)
    # The form is not at fault for a line's own pairs, or if its duty suits another line.
    errors = [line.error for line in lines if line.values == address.values]
    if form and all(errors):
        for fault in filter(None, errors):
            form.blame(fault)
    return rendering.page(
        "check.html",
        address=address,
        kinds=kinds(service),
        form=form,
        lines=lines,
        refusal=refusal,
        encodings=ENCODINGS,
        formats=FORMATS,
        most_upload=limits.MAX_UPLOAD_BYTES,
        repaired=lambda line, repair: _repaired(address, lines, line, repair),
        sheet_of=lambda line: Address("/sheet", line.values, {"_codes": line.code}),
    )


@router.get("/download")
def download(address: ThisAddress, turn: OwnTurn) -> Response:
    """The verdicts as `batch` writes them."""
    suffix = address.setting("_format", FORMATS)
    lines, stock = _checked(turn, address), turn.configurator._stock
    results = [
        RowResult(
            Row(number, [line.code, " ".join(f"{n}={v}" for n, v in line.values.items())]),
            line.answer,
            line.error,
            judgement_cells(stock, line.answer, [])
            if line.answer
            else error_cells(True, str(line.error)),
        )
        for number, line in enumerate(lines, 2)
    ]
    sheet = Sheet("codes", ["code", "duty"], 1, [result.row for result in results])
    stream = BytesIO()
    FORMATS[suffix].write(stream, Batch(sheet, 0, None, None), results)
    headers = {"Content-Disposition": f'attachment; filename="checked.{suffix}"'}
    return Response(stream.getvalue(), headers=headers, media_type=FORMATS[suffix].media_type)


@router.get("/sheet")
def sheet(address: ThisAddress, turn: OwnTurn) -> Response:
    code = address.settings.get("_codes", "")
    answer = turn.configurator.check(code, address.values, **turn.allowance())
    return rendering.sheet(calculation_sheet(turn.configurator, answer, address.values))


def _checked(turn: Turn, address: Address) -> list[Line]:
    texts = list(filter(None, map(str.strip, address.settings.get("_codes", "").splitlines())))
    if len(texts) > limits.MAX_PASTED_CODES:
        raise InputError(
            f"{len(texts)} codes are past the limit of {limits.MAX_PASTED_CODES} that can be "
            "pasted; drop them as a parts list.",
            "_codes",
        )
    return [_checked_line(turn, text, address.values) for text in texts]


def _checked_line(turn: Turn, text: str, duty: Mapping[str, str]) -> Line:
    code, *pairs = _NAME.split(text)
    names = pairs[::2]
    own = {name: value.strip().strip("\"'") for name, value in zip(names, pairs[1::2], strict=True)}
    line = Line(text, code.strip(), {**duty, **own})
    try:
        if twice := next((name for name in own if names.count(name) > 1), None):
            raise InputError(f"{quoted(twice)} is given twice.")
        if turn.over:
            raise InputError(NOT_REACHED)
        line.answer = turn.configurator.check(line.code, line.values, **turn.allowance())
    except InputError as error:
        line.error = error
    return line


def _repaired(address: Address, lines: list[Line], faulty: Line, repair: Drive) -> Address:
    """The same screen with one line mended, and with the choices that its code cannot show."""
    own = {name: text for name, text in faulty.values.items() if address.values.get(name) != text}
    changed = {change.name for change in repair.changes}
    for name, value in repair.options.items():
        uncoded = bool(faulty.values) and name in repair.choices
        if (uncoded or (name in changed and name in faulty.values)) and " " not in name:
            own[name] = plain(value)
    mended = " ".join([repair.code, *(f"{name}={text}" for name, text in own.items())])
    return address.changed(
        {"_codes": "\n".join(mended if line is faulty else line.text for line in lines)}
    )
