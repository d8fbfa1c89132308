"""`configure`: choose options in any order, and never meet a dead end."""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence

from catalogs.options import folded, plain
from configurator import wording
from configurator.api import Configurator
from configurator.results import Offer, Scalar
from configurator.terminal.answers import print_drive, print_exclusion
from configurator.terminal.page import Page, harmless
from rules.errors import InputError, quoted
from rules.figures import listed, with_unit

_HELP = [
    ("VALUE", "answer the question; Enter takes the value in brackets"),
    ("NAME=VALUE", "choose or change any option, or give a duty; several fit on a line"),
    ("NAME=", "take a choice back"),
    ("why NAME=VALUE", "say what excludes a value"),
    ("done", "take the usual values for the rest"),
    ("quit", "leave without a drive"),
]


class Dialogue:
    def __init__(
        self, configurator: Configurator, family: str, page: Page, ask: Callable[[str], str] = input
    ) -> None:
        self._configurator, self._page, self._ask = configurator, page, ask
        description = configurator.show(family)
        self._family = description.target or family
        self._options = {option.name: option for option in description.options}
        names = [*(item.name for item in description.inputs), *self._options]
        self._names = {folded(name): name for name in names}
        self._values: dict[str, object] = {}

    def run(self, start: Mapping[str, object], flags: Sequence[str] = ()) -> bool:
        """Whether it ended with a drive. `flags` go into the command that reproduces it."""
        self._values = {self._proper(name): value for name, value in start.items()}
        offer = self._offer(self._values)
        if offer.status != "feasible":
            self._refuse(offer)
            return False
        self._page.columns(_HELP, 0, styles=["dim"] * len(_HELP))
        self._print_state(offer)
        while True:
            name = next((n for n, values in offer.options.items() if len(values) > 1), None)
            question = (
                f"{name} [{plain(self._usual(offer, name))}]"
                if name
                else "Enter to finish, or change something"
            )
            line = self._read(f"{question}: ")
            if line == "quit" or (line is None and name):
                self._page.line("Left without a drive.")
                return False
            if line == "done" or (not line and not name):
                self._finish(offer, flags)
                return True
            before = dict(self._values)
            try:
                self._obey(line or "", name, offer)
            except InputError as error:
                self._page.line(str(error), style="red")
            if self._values != before:
                offer = self._offer(self._values)
                self._print_state(offer)

    def _obey(self, line: str, asked: str | None, offer: Offer) -> None:
        if line in ("help", "?"):
            self._page.columns(_HELP, 0)
        elif line.startswith("why "):
            for exclusion in self._offer(self._values, self._pairs(line[4:], asked)).why:
                print_exclusion(self._page, exclusion)
        elif not line and asked:
            self._values[asked] = self._usual(offer, asked)
        else:
            self._change(self._pairs(line, asked))

    def _change(self, changes: dict[str, str]) -> None:
        wanted = {name: value for name, value in {**self._values, **changes}.items() if value != ""}
        offer = self._offer(wanted)
        if offer.status == "feasible":
            self._values = wanted
            return
        if len(changes) > 1 or not changes.keys() <= self._options.keys():
            self._refuse(offer)
            return
        (exclusion,) = self._offer(self._values, changes).why
        print_exclusion(self._page, exclusion)
        if exclusion.give_up and (self._read("Give up and go on? [y/N]: ") or "").lower() in (
            "y",
            "yes",
        ):
            self._values = {
                name: value for name, value in wanted.items() if name not in exclusion.give_up
            }

    def _finish(self, offer: Offer, flags: Sequence[str]) -> None:
        while offer.drive is None:
            name = next(name for name, values in offer.options.items() if len(values) > 1)
            self._values[name] = self._usual(offer, name)
            offer = self._offer(self._values)
        self._page.heading(offer.drive.code)
        print_drive(self._page, offer.drive)
        self._page.heading("To get it again")
        # `select` passes over some drives unless their options are chosen by name.
        values = self._values | offer.drive.options if offer.duty else self._values
        pairs = [f"{name}={plain(value)}" for name, value in values.items()]
        command = [
            "configurator",
            *flags,
            "select" if offer.duty else "codes",
            self._family,
            *pairs,
        ]
        self._page.whole(shlex.join(command))

    def _print_state(self, offer: Offer) -> None:
        rows, styles = [], []
        for name, values in offer.options.items():
            shown = [plain(v) + "*" * (v in offer.special.get(name, ())) for v in values]
            state = "open" if len(values) > 1 else "chosen" if name in self._values else "forced"
            rows.append((name, state, with_unit(listed(shown), self._options[name].unit)))
            styles.append({"open": "", "chosen": "green", "forced": "dim"}[state])
        self._page.line()
        self._page.columns(rows, 0, styles=styles)
        if offer.special:
            self._page.line("* special order", style="dim")
        if offer.drive:
            self._page.line(offer.drive.code, style="bold green")

    def _refuse(self, offer: Offer) -> None:
        self._page.line("No drive has that.", style="bold red")
        self._page.bullets([wording.sourced(reason) for reason in offer.conflict])

    def _usual(self, offer: Offer, name: str) -> Scalar:
        values = offer.options[name]
        standard = [value for value in values if value not in offer.special.get(name, ())] or values
        default = self._options[name].default
        return default if default is not None and default in standard else standard[0]

    def _offer(
        self, values: Mapping[str, object], why: Mapping[str, object] | None = None
    ) -> Offer:
        return self._configurator.options(self._family, values, why=why)

    def _pairs(self, line: str, asked: str | None) -> dict[str, str]:
        """`a=1 b=2 kg` has two pairs; a value alone answers the question."""
        first, *rest = re.split(r"(?:^|\s)([^\s=]+)\s*=", line)
        if first.strip() and (rest or not asked):
            raise InputError(f"{quoted(first)} is not NAME=VALUE; `help` lists what you can type.")
        pairs = zip(rest[::2], rest[1::2], strict=True) if rest else [(asked or "", first)]
        return {self._proper(name): value.strip().strip("'\"") for name, value in pairs}

    def _proper(self, name: str) -> str:
        return name if name in self._options else self._names.get(folded(name), name)

    def _read(self, prompt: str) -> str | None:
        try:
            return self._ask(harmless(prompt)).strip()
        except EOFError:
            self._page.line()
            return None
