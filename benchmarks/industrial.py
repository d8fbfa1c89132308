"""The work and the goals on each public industrial model."""

from collections import Counter
from pathlib import Path

from benchmarks.formats import read_queries
from benchmarks.measuring import US, Run
from benchmarks.races import Race

_REPEATS = 5
QUERIES_FILE = "automotive01-queries.csv"


def medium(race: Race, _: Path) -> None:
    runs = race.valid_values()
    race.report.goal("under 20 ms", runs[US].median < 20)
    _count(race, 278_744)


def megane(race: Race, _: Path) -> None:
    race.report.goal("20 times faster than either", _lead(race.valid_values()) >= 20)
    _count(race, 2_835_456_006_272)
    race.report.goal("twice as fast", _lead(race.cheapest()) >= 2)
    race.report.goal("10 times faster", _lead(race.conflicts()) >= 10)


def big(race: Race, _: Path) -> None:
    values = race.valid_values()
    race.report.goal("faster than both", _lead(values) > 1)
    cheapest = race.cheapest()
    race.report.goal("twice as fast", _lead(cheapest) >= 2)
    race.report.goal("under 1,500 MB", max(values[US].peak, cheapest[US].peak) < 1500)


def automotive(race: Race, data: Path) -> None:
    queries, verdicts = zip(*read_queries(data / QUERIES_FILE), strict=True)
    runs = {US: race.ours("feasible", queries)}
    runs |= {name: race.peer(name, "feasible", queries) for name in ("clingo", "PySAT")}
    race.report.compare(f"Verdicts, {race.problem.name}", runs)
    right = all(run.answers == list(verdicts) for run in runs.values())
    race.report.expect(f"all {len(verdicts):,} verdicts are the published ones", right)
    (valid,) = race.ours("valid_values", [[]]).answers
    features = Counter(map(frozenset, valid))
    always, never = features[frozenset([1])], features[frozenset([0])]
    race.report.expect("94 features are always on, and 185 never", (always, never) == (94, 185))
    race.valid_values()


MODELS = {
    "medium": ("renault-medium.xml.gz", medium),
    "megane": ("renault-megane.xml.gz", megane),
    "big": ("renault-big.xml.gz", big),
    "automotive": ("automotive01.cnf.gz", automotive),
}


def _count(race: Race, known: int) -> None:
    run = race.ours("count", [[]] * _REPEATS)
    race.report.compare(f"Exact count, {race.problem.name}", {US: run})
    race.report.expect(f"the count is {known:,}", set(run.answers) == {known})
    race.report.goal("under a second", run.p95 < 1000)


def _lead(runs: dict[str, Run]) -> float:
    """How many times faster we are than the fastest peer, by medians."""
    return min(run.median for name, run in runs.items() if name != US) / runs[US].median
