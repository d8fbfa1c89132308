"""What every query draws on: the catalogues, their search spaces and the price list."""

from functools import cached_property
from threading import Lock

from catalogs.family import Family
from catalogs.library import Library
from catalogs.prices import PriceList
from configurator.results import CostBasis
from configurator.solver.grounding import Space
from configurator.tariff import Tariff


class Stock:
    def __init__(self, library: Library, prices: PriceList | None) -> None:
        self.library = library
        self.tariff = Tariff(prices) if prices else None
        self.cost_basis: CostBasis = "price_list" if prices else "estimate"
        self.currency = prices.currency if prices else None
        self._spaces: dict[Family, Space] = {}
        self._lock = Lock()

    def space(self, family: Family) -> Space:
        with self._lock:
            if family not in self._spaces:
                self._spaces[family] = Space(family)
            return self._spaces[family]

    @cached_property
    def price_warnings(self) -> list[str]:
        """A line for each price-list row that prices nothing."""
        from configurator.price_rows import unmatched_rows

        return unmatched_rows(self, self.tariff.prices) if self.tariff else []
