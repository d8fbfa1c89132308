"""The public API."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from threading import Event

from catalogs.library import Library
from catalogs.prices import PriceList
from configurator import checking, descriptions, listing, offering, part_lists, selecting
from configurator.descriptions import Description
from configurator.results import Judgement, Objective, Offer, Part, Selection
from configurator.solver.clock import Clock
from configurator.stock import Stock

_Path = str | PathLike[str]


class Configurator:
    """Answers questions on the built-in families and on those in the `catalogs` folders.

    `values` map names of inputs and options to numbers or to text such as "10 kgf.m". Bad input
    raises InputError. A search ends after `time_limit` seconds, or when `stop` is set, with the
    best answer so far. One instance may serve many threads.
    """

    def __init__(
        self,
        catalogs: Iterable[_Path] | _Path = (),
        prices: _Path | None = None,
        *,
        encoding: str | None = None,
    ) -> None:
        """`prices` is a CSV or xlsx price list; `encoding` its code page, if that is in doubt."""
        folders = [catalogs] if isinstance(catalogs, str | PathLike) else catalogs or ()
        price_list = None if prices is None else PriceList.load(Path(prices), encoding)
        self._stock = Stock(Library(map(Path, folders)), price_list)

    @property
    def currency(self) -> str | None:
        """The price list's, if there is one and it names it."""
        return self._stock.currency

    def select(
        self,
        target: str,
        values: Mapping[str, object] | None = None,
        minimize: Objective = "cost",
        top: int = 1,
        *,
        pareto: bool = False,
        time_limit: float | None = None,
        stop: Event | None = None,
    ) -> Selection:
        """A kind's or family's best drives; with `pareto`, all that none beats on cost and size."""
        clock = Clock(time_limit, stop)
        return selecting.select(self._stock, target, values, minimize, top, pareto, clock)

    def check(
        self,
        code: str,
        values: Mapping[str, object] | None = None,
        *,
        time_limit: float | None = None,
        stop: Event | None = None,
    ) -> Judgement:
        """Whether some or all of a drive's parts, joined by `+`, can be ordered and will hold."""
        return checking.check(self._stock, code, values, Clock(time_limit, stop))

    def options(
        self,
        family: str,
        values: Mapping[str, object] | None = None,
        *,
        why: Mapping[str, object] | None = None,
        costs: bool = False,
        time_limit: float | None = None,
        stop: Event | None = None,
    ) -> Offer:
        """The values that still lead to a valid drive, and `why` others do not."""
        return offering.options(self._stock, family, values, why, costs, Clock(time_limit, stop))

    def codes(self, family: str, values: Mapping[str, object] | None = None) -> Iterator[str]:
        """Every valid order code once, in catalogue order, made as it is asked for."""
        return listing.codes(self._stock, family, values, Clock())

    def count(self, family: str, values: Mapping[str, object] | None = None) -> int:
        """How many codes `codes` would give."""
        return listing.count(self._stock, family, values, Clock())

    def parts(self, target: str, values: Mapping[str, object] | None = None) -> list[Part]:
        """Each orderable part of a kind or family once, named as a price list names it."""
        return part_lists.parts(self._stock, target, values, Clock())

    def show(self, target: str | None = None) -> Description:
        """The families; or one kind's or family's inputs, options, rules and assumptions."""
        return descriptions.show(self._stock.library, target)
