"""Which of a family's rules a query enforces."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalogs.family import Rule
from configurator.request import Choice, restricted
from configurator.solver.grounding import Grounder, Narrowed, Standard, not_refuted, proven
from configurator.solver.problem import Problem
from configurator.solver.values import solution


@dataclass(frozen=True)
class Terms:
    """The rules that read no input, and those that the duty adds."""

    grounder: Grounder
    static: Sequence[Rule]
    loads: Sequence[Rule]

    @property
    def rules(self) -> list[Rule]:
        return [*self.static, *self.loads]

    def orderable(self, choices: Sequence[Choice], standard: Standard = proven) -> Problem:
        space = self.grounder.space
        return space.problem(self.static, standard, restricted(space.domains, choices))

    def narrow(self, choices: Sequence[Choice], standard: Standard = proven) -> Narrowed:
        return self.grounder.narrow(self.orderable(choices, standard), self.loads, standard)

    def allow(self, choices: Sequence[Choice], standard: Standard = proven) -> bool:
        return solution(self.narrow(choices, standard).problem, self.grounder.clock) is not None


def listing_terms(grounder: Grounder) -> Terms:
    """For `options` and `codes`: every valid drive, special orders included."""
    static = grounder.space.rules("required", "tolerated", duty=False)
    return Terms(grounder, static, grounder.rules("required", "tolerated"))


def selecting_terms(grounder: Grounder, choices: Sequence[Choice]) -> Terms:
    """For `select`: special orders only where the choices need one."""
    terms = with_defaults(listing_terms(grounder), choices)
    return with_as_many(terms, grounder.space.rules("special", duty=False), choices)


def with_defaults(terms: Terms, choices: Sequence[Choice]) -> Terms:
    """Add the rules that hold until the user chooses otherwise."""
    grounder = terms.grounder
    chosen = {choice.option.name for choice in choices if choice.origin != "absent"}
    static, loads = (
        [rule for rule in rules if chosen.isdisjoint(rule.spec.unless_chosen)]
        for rules in (grounder.space.rules("default", duty=False), grounder.rules("default"))
    )
    return Terms(grounder, [*terms.static, *static], [*terms.loads, *loads])


def with_as_many(terms: Terms, wishes: Sequence[Rule], choices: Sequence[Choice]) -> Terms:
    """Add each of these rules that the choices, and the rules before it, leave room for."""

    def extended(rules: Sequence[Rule]) -> Terms:
        return Terms(terms.grounder, [*terms.static, *rules], terms.loads)

    def possible(rules: Sequence[Rule]) -> bool:
        problem = extended(rules).orderable(choices, not_refuted)
        return solution(problem, terms.grounder.clock) is not None

    if not wishes or possible(wishes):
        return extended(wishes)
    granted: list[Rule] = []
    for wish in wishes if possible([]) else ():
        if possible([*granted, wish]):
            granted.append(wish)
    return extended(granted)
