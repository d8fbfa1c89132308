"""A price list in whole numbers of its smallest unit, so that sums are exact."""

from decimal import Decimal
from functools import lru_cache

from catalogs.family import Family
from catalogs.options import Option, folded
from catalogs.prices import PriceList, PriceRow, Surcharge
from rules.errors import InputError
from rules.missing import Value


class Tariff:
    def __init__(self, prices: PriceList) -> None:
        self.prices = prices
        rows = [*prices.rows, *(surcharge.row for surcharge in prices.surcharges)]
        exponents = [row.price.normalize().as_tuple().exponent for row in rows]
        self._places = max([0, *(-int(exponent) for exponent in exponents)])
        self.surcharges = lru_cache(maxsize=None)(self._surcharges)

    def price(self, identity: Value) -> int | None:
        """Of a part by its code or name; nothing for an absent one, None for an unpriced one."""
        if identity == "":
            return 0
        row = self.prices.match(identity) if isinstance(identity, str) else None
        return None if row is None else self._units(row)

    def money(self, units: int) -> float:
        return float(Decimal(units).scaleb(-self._places))

    def _units(self, row: PriceRow) -> int:
        return int(row.price.scaleb(self._places))

    def _surcharges(self, family: Family) -> dict[Option, list[int]]:
        """What each value of an option adds. A value's own row wins over its group's."""
        rows: dict[Option, dict[int, tuple[int, PriceRow]]] = {}
        for surcharge in self.prices.surcharges:
            option, positions = surcharged(family.options, surcharge)
            for position in positions if option else ():
                assert option is not None
                new = len(positions), surcharge.row
                old = rows.setdefault(option, {}).setdefault(position, new)
                if old[0] == new[0] and old[1].price != new[1].price:
                    raise InputError(
                        f"{self.prices.name}, lines {old[1].line} and {new[1].line}: "
                        f"two prices for {option.name}={option.values[position]}."
                    )
                if new[0] < old[0]:
                    rows[option][position] = new
        return {
            option: [
                self._units(found[n][1]) if n in found else 0 for n in range(len(option.values))
            ]
            for option, found in rows.items()
        }


def surcharged(
    options: dict[str, Option], surcharge: Surcharge
) -> tuple[Option | None, frozenset[int]]:
    """The option and values that a surcharge row names among these."""
    option = options.get(surcharge.option) or next(
        (option for name, option in options.items() if folded(name) == folded(surcharge.option)),
        None,
    )
    return option, option.find(surcharge.value) if option else frozenset()
