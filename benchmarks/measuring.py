"""Time queries in a process of their own, and print how the solvers compare."""

import math
import re
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
US = "this"


@dataclass
class Run:
    """`setup` is the seconds before the first timed query; `peak` the process's memory in MB."""

    milliseconds: list[float] = field(default_factory=list)
    answers: list[Any] = field(default_factory=list)
    setup: float | None = None
    peak: float | None = None

    @property
    def median(self) -> float:
        return statistics.median(self.milliseconds)

    @property
    def p95(self) -> float:
        return sorted(self.milliseconds)[math.ceil(0.95 * len(self.milliseconds)) - 1]


def timed(prepare: Callable[[], Callable[[T], object]], queries: Iterable[T]) -> Run:
    """`prepare` does the work that queries share, and gives the function that answers one."""
    start = time.perf_counter()
    ask = prepare()
    run = Run(setup=time.perf_counter() - start)
    for query in queries:
        start = time.perf_counter()
        run.answers.append(ask(query))
        run.milliseconds.append((time.perf_counter() - start) * 1000)
    run.peak = peak_megabytes()
    return run


def isolated(function: Callable[..., T], *arguments: object) -> T:
    """The result from a fresh process, so that caches and peak memory are the function's own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    # On Linux, getrusage starts from the parent's peak.
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(found[1]) * 1024 / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


class Report:
    """Prints as it goes, and keeps the wrong answers and missed goals for the end."""

    def __init__(self) -> None:
        self.wrong: list[str] = []
        self.missed: list[str] = []
        self._title = ""

    def compare(self, title: str, runs: Mapping[str, Run], ratios: bool = True) -> None:
        """The ratio is of each median to the first."""
        self._title = title
        first = next(iter(runs.values()))
        headings = ["queries", "setup s", "median ms", "95 % ms", "ratio", "peak MB"]
        print(f"\n{title}\n{'':20}" + "".join(f"{heading:>10}" for heading in headings))
        for name, run in runs.items():
            ratio = run.median / first.median if ratios and run is not first else None
            figures = map(_figure, [run.setup, run.median, run.p95, ratio, run.peak])
            cells = [len(run.milliseconds), *figures]
            print(f"  {name:18}" + "".join(f"{cell:>10}" for cell in cells), flush=True)

    def agree(self, runs: Mapping[str, Run]) -> None:
        first, *others = (run.answers for run in runs.values())
        self.expect("the answers agree", all(answers == first for answers in others))

    def expect(self, claim: str, true: bool) -> None:
        self._say(claim, true, self.wrong, "ok", "WRONG")

    def goal(self, goal: str, met: bool) -> None:
        self._say(goal, met, self.missed, "met", "MISSED")

    def _say(self, text: str, good: bool, failures: list[str], yes: str, no: str) -> None:
        print(f"  {yes if good else no}: {text}", flush=True)
        if not good:
            failures.append(f"{self._title}: {text}")


def _figure(number: float | None) -> str:
    if number is None:
        return ""
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"
