"""One family's part in a `select`."""

from collections.abc import Sequence
from functools import partial

from catalogs.evaluation import Evaluation
from configurator.lazy import lazy
from configurator.reasons import closest_failure, conflict
from configurator.request import Choice, Request
from configurator.scoring import Scoring
from configurator.solver.clock import Clock
from configurator.solver.grounding import Grounder, Narrowed, not_refuted, proven, rated
from configurator.solver.values import solution
from configurator.stock import Stock
from configurator.terms import selecting_terms


class Entrant:
    def __init__(self, stock: Stock, request: Request, clock: Clock) -> None:
        self.request, self.family, self.clock = request, request.family, clock
        self._tariff = stock.tariff
        self.grounder = Grounder(stock.space(request.family), request.duty, clock)
        self.terms = selecting_terms(self.grounder, request.choices)
        self.scoring = Scoring(self.grounder, stock.tariff)

    @lazy
    def narrowed(self) -> Narrowed:
        return self.terms.narrow(self.request.choices)

    @lazy
    def fits(self) -> bool:
        """Whether some rated drive meets the request, priced or not."""
        return solution(self.narrowed.problem, self.clock) is not None

    def fits_with(self, choices: Sequence[Choice]) -> bool:
        return self.terms.allow(choices)

    @lazy
    def orderable(self) -> bool:
        problem = self.terms.orderable(self.request.choices, not_refuted)
        return solution(problem, self.clock) is not None

    @lazy
    def only_unrated(self) -> bool:
        """Whether the choices leave no rated drive, but one that might hold."""
        choices = self.request.choices
        confirmed = self.terms.orderable(choices)
        if solution(confirmed, self.clock) is None:
            return self.terms.allow(choices, not_refuted)
        with_ratings, possible = (
            solution(
                self.grounder.narrow(confirmed, self.terms.loads, standard).problem, self.clock
            )
            for standard in (rated, not_refuted)
        )
        return with_ratings is None and possible is not None

    def why_nothing(self) -> str:
        """One line, for a family that does not fit."""
        narrowed, choices = self.narrowed, self.request.choices
        if narrowed.blocker and self.orderable:
            reason = closest_failure(
                self.grounder, narrowed.blocker, proven, narrowed.before, choices
            )
            if reason:
                return reason.message
        reasons = conflict(self.terms, choices, proven)
        return " ".join(r.message for r in [r for r in reasons if r.type == "rule"] or reasons)

    def has_priced_drive(self) -> bool:
        priced = Scoring(self.grounder, self._tariff).pose("cost", self.narrowed.problem).problem
        return solution(priced, self.clock) is not None

    def unpriced_part(self) -> str | None:
        """A part without a price in some drive that fits."""
        tariff, problem = self._tariff, self.narrowed.problem
        if not tariff or not self.fits:
            return None
        for part in self.family.parts:
            priced_as = tariff.priced_as(part)
            sheet = self.grounder.sheet(problem, priced_as.scope, tariff.blame(part))
            sheet.keep(~sheet.test(priced_as, partial(tariff.has_price, self.family, part)))
            if found := solution(problem.with_rows(sheet.frame), self.clock):
                name = Evaluation(self.family, self.request.duty, found).run(part.identity)
                return name if isinstance(name, str) else f"the {part.name}"
        return None
