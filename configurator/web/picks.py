"""The Configure screen's rows: each option's values, and where picking one leads."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from catalogs.family import Family
from catalogs.options import Option, plain
from configurator.results import Offer
from configurator.web.address import Address
from configurator.web.service import Turn
from configurator.wording import amount

# A longer list has its valid values first; past the second limit, the value is typed.
LONG_LIST, LONGEST_LIST = 40, 400

State: TypeAlias = Literal["chosen", "forced", "free", "excluded"]


@dataclass(frozen=True)
class Pick:
    position: int
    text: str
    label: str
    state: State
    link: str
    special: bool
    cost: str


@dataclass(frozen=True)
class Row:
    """`of_duty` marks an option that the duty sets. Without `picks`, its value is typed."""

    option: Option
    picks: list[Pick]
    left: int
    chosen: str
    of_duty: bool

    @property
    def long(self) -> bool:
        return len(self.picks) > LONG_LIST


def rows(turn: Turn, family: Family, offer: Offer, address: Address) -> list[Row]:
    found = []
    for name, option in family.options.items():
        of_duty = name in offer.duty
        # What a chosen option may change to is what is left without that choice.
        instead = offer
        if name in address.values and not of_duty:
            instead = ask(turn, family, address.without(name))
        listed = len(option.values) <= LONGEST_LIST
        picks = _picks(option, offer, instead, address) if listed else []
        if of_duty:
            picks = [pick for pick in picks if pick.state == "chosen"]
        elif len(picks) > LONG_LIST:
            picks.sort(key=lambda pick: pick.state == "excluded")
        left = len(offer.options.get(name, ()))
        found.append(Row(option, picks, left, address.values.get(name, ""), of_duty))
    return found


def ask(turn: Turn, family: Family, address: Address, why: dict[str, str] | None = None) -> Offer:
    costs = "_costs" in address.settings
    return turn.configurator.options(
        family.name, address.values, why=why, costs=costs, **turn.allowance()
    )


def _picks(option: Option, offer: Offer, instead: Offer, address: Address) -> list[Pick]:
    name = option.name
    possible = set(instead.options.get(name, ()))
    special = set(instead.special.get(name, ()))
    costs = instead.costs.get(name, {})
    picks = []
    for position, value in enumerate(option.values):
        text = plain(value)
        state: State
        if offer.choices.get(name) == [value]:
            state, link = "chosen", address.without(name)
        elif value in possible:
            state = "forced" if offer.options.get(name) == [value] else "free"
            link = address.changed({name: text})
        else:
            state, link = "excluded", address.changed({"_want": f"{name}={text}"})
        cost = amount(costs[str(value)], offer.cost_basis, None) if str(value) in costs else ""
        label = option.labels.get(position, "")
        cost = cost.removesuffix(" points")
        picks.append(Pick(position, text, label, state, str(link), value in special, cost))
    return picks
