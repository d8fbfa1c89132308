"""`options`: exactly the values that still lead to a complete valid drive."""

from collections.abc import Sequence

from catalogs.family import Family
from configurator.drives import describe, verified
from configurator.errors import OutOfTime
from configurator.reasons import conflict
from configurator.repairs import fewest_changes
from configurator.request import Choice, Request, Values, choose, echo, option_named, read_request
from configurator.results import Exclusion, Offer, Scalar
from configurator.scoring import UNKNOWN, Scoring
from configurator.solver.clock import Clock
from configurator.solver.grounding import Grounder, proven
from configurator.solver.problem import Problem
from configurator.solver.ranking import Ranking
from configurator.solver.relations import Domains
from configurator.solver.values import tightened
from configurator.stock import Stock
from configurator.terms import Terms, listing_terms


def options(
    stock: Stock, name: str, values: Values | None, why: Values | None, costs: bool, clock: Clock
) -> Offer:
    family = stock.library.family(name)
    request = read_request(family, values).complete()
    asked = [(option := option_named(family, n), option.read(v)) for n, v in (why or {}).items()]
    terms = listing_terms(Grounder(stock.space(family), request.duty, clock))
    answer = Offer(
        **echo([request]),
        family=family.name,
        status="unknown",
        cost_basis=stock.cost_basis,
        currency=stock.currency,
    )
    try:
        problem = tightened(terms.narrow(request.choices).problem, clock)
        valid = problem.domains if problem else [~domain for domain in terms.grounder.space.domains]
        answer.options = _values(family, valid)
        answer.excluded = _values(family, [~domain for domain in valid])
        answer.status = "feasible" if problem else "infeasible"
        if problem is None:
            answer.conflict = conflict(terms, request.choices, proven)
        else:
            answer.special = _special_values(terms, problem)
            if None not in problem.fixed:
                found = [position or 0 for position in problem.fixed]
                evaluation = verified(request, found, terms.rules, request.choices)
                answer.drive = describe(request, evaluation, stock.tariff)
        for option, wanted in asked:
            answer.why.append(_exclusion(terms, request, choose(option, wanted)))
        if costs and problem:
            answer.notes += stock.price_warnings
            answer.costs = _least_costs(stock, terms, problem)
    except OutOfTime:
        answer.notes.append("The search was stopped before the answer was complete.")
    return answer


def _values(family: Family, masks: Domains) -> dict[str, list[Scalar]]:
    return {
        option.name: [option.values[n] for n in mask.nonzero()[0].tolist()]
        for option, mask in zip(family.option_list, masks, strict=True)
    }


def _special_values(terms: Terms, problem: Problem) -> dict[str, list[Scalar]]:
    grounder = terms.grounder
    if not (rules := grounder.space.rules("special", duty=False)):
        return {}
    if problem.shared:
        standard = grounder.space.problem([*terms.static, *rules], proven, problem.domains)
    else:
        added = tuple(grounder.space.static_constraint(rule, proven) for rule in rules)
        standard = Problem(problem.domains, problem.constraints + added)
    usual = tightened(standard, grounder.clock)
    masks = (
        [a & ~b for a, b in zip(problem.domains, usual.domains, strict=True)]
        if usual
        else problem.domains
    )
    return {name: values for name, values in _values(grounder.family, masks).items() if values}


def _exclusion(terms: Terms, request: Request, wanted: Choice) -> Exclusion:
    """The wanted value takes the place of the user's own choice of that option."""
    option = wanted.option
    others = [choice for choice in request.choices if choice.option is not option]
    blocked = not terms.allow([*others, wanted])
    return Exclusion(
        name=option.name,
        value=option.values[min(wanted.allowed)],
        conflict=conflict(terms, [*others, wanted], proven) if blocked else [],
        give_up=_to_give_up(terms, request, others, wanted) if blocked else [],
    )


def _to_give_up(
    terms: Terms, request: Request, others: Sequence[Choice], wanted: Choice
) -> list[str] | None:
    """The fewest choices that must give way; the earliest are kept where there is a choice."""
    of_duty = [c for c in others if request.duty.active and c.option.name in request.inputs]
    soft = [choice for choice in others if choice not in of_duty]
    problem = terms.narrow([*of_duty, wanted]).problem
    levels = [fewest_changes(soft), *(fewest_changes([choice]) for choice in soft)]
    ranking = Ranking(None, problem, levels, terms.grounder.clock)
    while not ranking.finished:
        ranking.advance()
    if (found := ranking.best) is None:
        return None
    return [
        choice.option.name for choice in soft if found[choice.option.index] not in choice.allowed
    ]


def _least_costs(
    stock: Stock, terms: Terms, problem: Problem
) -> dict[str, dict[str, float | None]]:
    grounder, family = terms.grounder, terms.grounder.family
    scoring = Scoring(grounder, stock.tariff)
    priced = scoring.prepare("cost", problem).problem
    levels = scoring.levels(["cost"])[:1]
    overall = Ranking(None, priced, levels, grounder.clock).first_minimum()
    least: dict[tuple[int, int], int] = {}
    costs: dict[str, dict[str, float | None]] = {}
    for option in family.option_list:
        costs[option.name] = {}
        for position in problem.domains[option.index].nonzero()[0].tolist():
            if overall and (option.index, position) not in least:
                narrowed = priced.with_value(option.index, position)
                if found := Ranking(None, narrowed, levels, grounder.clock).first_minimum():
                    least[option.index, position] = found[0]
                    # A drive at the overall minimum settles every value that it has.
                    if found[0] == overall[0]:
                        least.update(dict.fromkeys(enumerate(found[1]), found[0]))
            cost = least.get((option.index, position), UNKNOWN)
            costs[option.name][str(option.values[position])] = _amount(stock, family, cost)
    return costs


def _amount(stock: Stock, family: Family, cost: int) -> float | None:
    if cost > UNKNOWN // 2:
        return None
    if stock.tariff:
        return stock.tariff.money(cost)
    measure = family.measures["cost"]
    return measure.unit.from_si(cost * measure.step)
