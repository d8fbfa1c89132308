"""`check`: can these parts be ordered, and do they carry the duty?"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from catalogs.evaluation import Evaluation
from catalogs.family import Family
from catalogs.options import Option
from configurator.drives import describe, outcomes, verified
from configurator.errors import OutOfTime
from configurator.orders import Order, read_order
from configurator.reading import interpretations
from configurator.reasons import conflict, rule_reason, table_reason
from configurator.repairs import repairs
from configurator.request import Values, echo
from configurator.results import Judgement, Reason, Scalar, Verdict
from configurator.solver.clock import Clock
from configurator.solver.grounding import Grounder, not_refuted, proven
from configurator.solver.problem import Problem, Solution
from configurator.solver.values import solution, solutions, tightened
from configurator.stock import Stock
from configurator.terms import Terms, with_as_many, with_defaults
from rules.errors import InputError, quoted
from rules.figures import listed
from rules.missing import NotRated

MAX_REPAIRS = 3
_MAX_COMBINATIONS_NAMED = 4


@dataclass
class _Finding:
    """`positions` are the options that the order settles; `witness` is one whole drive."""

    order: Order
    terms: Terms
    verdict: Verdict
    positions: Sequence[int | None]
    witness: Solution | None = None
    holds_with: dict[str, list[Scalar]] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)


def check(
    stock: Stock, code: str, values: Values | None, clock: Clock, most_repairs: int = MAX_REPAIRS
) -> Judgement:
    readings = interpretations(stock.library, code)
    answer = Judgement(code=code, verdict="unverified")
    try:
        orders = []
        errors: list[InputError] = []
        for reading in readings:
            space = stock.space(stock.library.family(reading.outline.name))
            try:
                orders.append(read_order(space, reading, values, clock))
            except InputError as error:
                errors.append(error)
        if not orders:
            raise errors[0]
        findings = [_judge(stock, order, clock) for order in orders]
        finding = _unambiguous(code, findings)
        answer = _report(stock, code, finding)
        if finding.verdict == "invalid":
            answer.failures = _failures(finding)
            answer.conflict = _conflict(finding)
            answer.repairs = repairs(stock, orders, most_repairs, clock) if most_repairs else []
            if finding.order.interpretation.cost and answer.repairs:
                answer.conflict = _conflict(_likeliest(findings, answer))
    except OutOfTime:
        undone = (
            "the explanation was complete" if answer.verdict == "invalid" else "it had a verdict"
        )
        answer.reasons.append(f"The search was stopped before {undone}.")
    return answer


def _judge(stock: Stock, order: Order, clock: Clock) -> _Finding:
    request = order.request
    choices = request.choices
    grounder = Grounder(stock.space(request.family), request.duty, clock)
    space = grounder.space
    required = Terms(grounder, space.rules("required", duty=False), grounder.rules("required"))
    if order.interpretation.cost or order.orderable is None:
        return _Finding(order, required, "invalid", order.positions)
    # Open choices are filled as `select` would fill them.
    terms = required
    if None in order.positions:
        terms = with_defaults(required, choices)
        terms = with_as_many(terms, space.rules("special", "tolerated", duty=False), choices)
    usual = [rule for rule in terms.loads if rule.spec.level == "default"]
    candidates = grounder.narrow(terms.orderable(choices, not_refuted), usual, not_refuted).problem
    if (open_ended := tightened(candidates, clock)) is None:
        return _Finding(order, terms, "invalid", order.positions)
    positions = _without_extras(request.family, open_ended, clock).fixed
    certain = terms.orderable(choices).within(open_ended.domains)
    holding = grounder.narrow(certain, terms.loads, proven).problem
    if holding.shared is open_ended.shared is not None:
        tight: Problem | None = open_ended
    else:
        tight = tightened(holding, clock)
    if tight is None:
        possible = grounder.narrow(open_ended, terms.loads, not_refuted).problem
        witness = solution(possible, clock)
        return _Finding(order, terms, "unverified" if witness else "invalid", positions, witness)

    deciding = sorted(
        {n for rule in terms.loads for n in rule.outcome.scope if positions[n] is None}
    )
    finding = _Finding(order, terms, "valid", positions, _first(tight, deciding, clock))
    assert finding.witness is not None
    evaluation = verified(request, finding.witness, terms.rules, choices)
    if deciding and _some_fail(terms, open_ended):
        finding.verdict = "unverified"
        options = [request.family.option_list[n] for n in deciding]
        finding.holds_with = {
            o.name: [o.values[n] for n in tight.domains[o.index].nonzero()[0]] for o in options
        }
        finding.reasons.append(
            f"The verdict depends on {listed(list(finding.holds_with), 'and')}, which the code "
            f"leaves open. It holds with {_combinations(options, tight, clock)}."
        )
    elif specials := [
        r for r, held in outcomes(evaluation) if r.spec.level == "special" and held is False
    ]:
        finding.verdict = "special"
        settled = Evaluation(request.family, request.duty, positions)
        certain_ones = [rule for rule in specials if settled.settles(rule.outcome)]
        finding.reasons += [evaluation.message(rule) for rule in certain_ones or specials]
    return finding


def _without_extras(family: Family, problem: Problem, clock: Clock) -> Problem:
    """A drive is described without the optional parts that it can do without."""
    bare = problem
    for part in family.outline.parts:
        if part.absent and problem.fixed[part.absent[0].index] is None:
            option, absent = part.absent
            bare = (
                bare.with_value(option.index, absent)
                if problem.domains[option.index][absent]
                else bare
            )
    return problem if bare is problem else tightened(bare, clock) or problem


def _first(problem: Problem, variables: Sequence[int], clock: Clock) -> Solution | None:
    """The solution with the catalogue's first values for these variables."""
    for variable in variables:
        if problem.fixed[variable] is None:
            lowest = int(problem.domains[variable].argmax())
            problem = tightened(problem.with_value(variable, lowest), clock) or problem
    if None in problem.fixed:
        return solution(problem, clock)
    return tuple(position or 0 for position in problem.fixed)


def _combinations(options: Sequence[Option], problem: Problem, clock: Clock) -> str:
    """The first of the problem's combinations of these options, the last option's together."""
    *leading, last = options
    groups: dict[tuple[int, ...], list[int]] = {}
    for *start, end in next(solutions(problem, [o.index for o in options], clock)).tolist():
        groups.setdefault(tuple(start), []).append(end)
    phrases = [
        ", ".join(
            [
                *(f"{o.name} {o.shown(n)}" for o, n in zip(leading, start, strict=True)),
                f"{last.name} {last.listing(ends)}",
            ]
        )
        for start, ends in islice(groups.items(), _MAX_COMBINATIONS_NAMED)
    ]
    more = "; and more, which `options` lists" if len(groups) > len(phrases) else ""
    return "; or ".join(phrases) + more


def _some_fail(terms: Terms, candidates: Problem) -> bool:
    """Whether some way to fill the open choices fails a load rule, or has no rating for it."""
    grounder = terms.grounder
    return any(
        solution(
            grounder.narrow(candidates, [rule], lambda o: not proven(o)).problem, grounder.clock
        )
        for rule in terms.loads
    )


def _unambiguous(code: str, findings: Sequence[_Finding]) -> _Finding:
    standing = [finding for finding in findings if finding.verdict != "invalid"]
    codes = list(dict.fromkeys(" + ".join(f.order.typed_codes.values()) for f in standing))
    if len(codes) > 1:
        raise InputError(
            f"{quoted(code)} could be {listed(codes)}; write it with its dashes.", "code"
        )
    order: list[Verdict] = ["valid", "special", "unverified", "invalid"]
    return min(findings, key=lambda finding: order.index(finding.verdict))


def _report(stock: Stock, code: str, finding: _Finding) -> Judgement:
    order, request = finding.order, finding.order.request
    family = request.family
    answer = Judgement(
        **echo([request]),
        code=code,
        verdict=finding.verdict,
        orderable=order.orderable is not None and not order.interpretation.cost,
        holds_with=finding.holds_with,
        reasons=finding.reasons,
    )
    answer.notes += stock.price_warnings
    if order.interpretation.cost:
        return answer
    evaluation = Evaluation(family, request.duty, finding.positions)
    whole = Evaluation(family, request.duty, finding.witness) if finding.witness else evaluation
    deciding = {n for rule in finding.terms.loads for n in rule.outcome.scope}
    assumed = [
        o for o in family.option_list if o.index in deciding and finding.positions[o.index] is None
    ]
    drive = describe(
        request, evaluation, stock.tariff, order.typed_codes, whole if assumed else None
    )
    if assumed and finding.witness:
        values = [
            f"{option.name} {option.shown(finding.witness[option.index])}" for option in assumed
        ]
        drive.notes.insert(0, f"The figures are for {listed(values, 'and')}.")
    if finding.verdict == "invalid":
        drive.code = " + ".join(
            named.code for named in order.interpretation.parts if named.part.templates
        )
    if finding.verdict == "unverified" and not finding.holds_with:
        unrated = {o.reason: r for r, o in reversed(outcomes(whole)) if isinstance(o, NotRated)}
        answer.reasons += [rule_reason(whole, rule).message for rule in reversed(unrated.values())]
    for text in order.interpretation.unknown:
        answer.reasons.append(
            f"{text} is not in our catalogues, so neither it nor its fit is checked."
        )
        answer.verdict = "invalid" if finding.verdict == "invalid" else "unverified"
    drive.special = drive.special or finding.verdict == "special"
    drive.notes = list(dict.fromkeys([*answer.reasons, *drive.notes]))
    answer.drive = drive
    return answer


def _conflict(finding: _Finding) -> list[Reason]:
    order = finding.order
    if order.interpretation.cost and not order.slips:
        typed = next(named for named in order.interpretation.parts if named.guess.cost)
        message = f"{typed.text} does not follow the pattern {typed.part.spec.code}."
        return [
            Reason(type="choice", name="code", message=message, family=order.request.family.name)
        ]
    choices = sorted(order.request.choices, key=lambda choice: choice not in order.slips)
    return conflict(finding.terms, choices, not_refuted)


def _likeliest(findings: Sequence[_Finding], answer: Judgement) -> _Finding:
    """Of the readings of a mistyped code, the one that the first repair mends."""
    repair = answer.repairs[0]
    changes = {(change.name, change.old) for change in repair.changes}
    for finding in findings:
        slips = {(choice.option.name, text) for choice, (text, _) in finding.order.slips.items()}
        if finding.order.request.family.name == repair.family and slips <= changes:
            return finding
    return findings[0]


def _failures(finding: _Finding) -> list[Reason]:
    """Every table and rule that the settled options fail."""
    request = finding.order.request
    evaluation = Evaluation(request.family, request.duty, finding.positions)
    return [
        *(
            table_reason(finding.terms.grounder, table, request.choices)
            for table in request.family.tables.values()
            if evaluation.exists(table) is False
        ),
        *(
            rule_reason(evaluation, rule)
            for rule, outcome in outcomes(evaluation)
            if outcome is False and rule.spec.level == "required"
        ),
    ]
