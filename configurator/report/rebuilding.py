"""From an answer back to the evaluation that gave its figures."""

from collections.abc import Iterator, Sequence

from catalogs.evaluation import Evaluation
from catalogs.library import Library
from configurator.orders import read_order
from configurator.reading import interpretations
from configurator.request import Request, Values, read_requests
from configurator.results import Drive, Judgement, Selection
from configurator.solver.clock import Clock
from configurator.stock import Stock
from rules.missing import Value
from rules.units import Unit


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
    family = request.family
    settled = Evaluation(family, request.duty, _positions(request, drive))
    checked = {check.rule for check in drive.checks}
    nodes = [family.values[name].node for name in drive.values]
    nodes += [rule.outcome for rule in family.rules if rule.name in checked]
    read = sorted({n for node in nodes for n in node.scope if settled.positions[n] is None})
    return next(_completions(settled, read, drive), settled)


def _positions(request: Request, drive: Drive) -> list[int | None]:
    return [
        option.position(drive.options[name]) if name in drive.options else None
        for name, option in request.family.options.items()
    ]


def _completions(start: Evaluation, options: Sequence[int], drive: Drive) -> Iterator[Evaluation]:
    if not options:
        yield start
        return
    for position in range(start.family.sizes[options[0]]):
        positions = list(start.positions)
        positions[options[0]] = position
        candidate = Evaluation(start.family, start.duty, positions)
        if _agrees(candidate, drive):
            yield from _completions(candidate, options[1:], drive)


def _agrees(evaluation: Evaluation, drive: Drive) -> bool:
    """Whether the combination exists, and each figure that it settles is the answer's."""
    family = evaluation.family
    if any(evaluation.exists(table) is False for table in family.tables.values()):
        return False
    figures: list[tuple[Value, Unit, float | None]] = [
        (evaluation.value(name), family.units[name], expected)
        for name, expected in drive.values.items()
        if evaluation.settles(family.values[name].node)
    ]
    checks = {check.rule: check for check in drive.checks}
    for rule in family.rules:
        check, sides = checks.get(rule.name), rule.comparison
        if check and sides and evaluation.settles(rule.outcome):
            figures.append((sides.demand.evaluate(evaluation.value), sides.unit, check.demand))
            figures.append((sides.capacity.evaluate(evaluation.value), sides.unit, check.capacity))
    return all(
        (unit.from_si(value) if isinstance(value, float) else None) == expected
        for value, unit, expected in figures
    )
