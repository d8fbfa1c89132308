"""From an answer back to the evaluation that gave its figures."""

from collections.abc import Sequence

from catalogs.evaluation import Evaluation
from catalogs.library import Library
from configurator.orders import read_order
from configurator.reading import interpretations
from configurator.request import Request, Values, read_requests
from configurator.results import Drive, Judgement, Selection
from configurator.solver.clock import Clock
from configurator.stock import Stock


def selected_requests(library: Library, answer: Selection, values: Values) -> list[Request]:
    requests = read_requests(library.families(answer.target), values)[0]
    return [request.complete(required=True) for request in requests]


def checked_requests(stock: Stock, answer: Judgement, values: Values) -> list[Request]:
    """The request with what the code adds to it, such as its speed. None if it was mistyped."""
    if answer.drive is None:
        return []
    family = stock.library.family(answer.drive.family)
    orders = [
        read_order(stock.space(family), reading, values, Clock())
        for reading in interpretations(stock.library, answer.code)
        if reading.outline is family.outline
    ]
    positions = _positions(orders[0].request, answer.drive)

    def differences(settled: Sequence[int | None]) -> int:
        return sum(a is not None and a != b for a, b in zip(settled, positions, strict=True))

    return [min(orders, key=lambda order: differences(order.positions)).request]


def evaluation_of(request: Request, drive: Drive) -> Evaluation:
    """Where a code leaves options open, with the values that the answer's figures are for."""
    return Evaluation(request.family, request.duty, _positions(request, drive))


def _positions(request: Request, drive: Drive) -> list[int | None]:
    values = drive.options | drive.figures_for
    return [
        option.position(values[name]) if name in values else None
        for name, option in request.family.options.items()
    ]
