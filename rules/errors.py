"""The errors that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message is one line; `field` names the input at fault."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class FormulaError(InputError):
    """A formula that cannot be read, or whose dimensions do not agree."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence naming the known word nearest to `word`, with a leading space; or nothing."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower()[:80], by_lower_case, n=1)
    return f" Did you mean {by_lower_case[nearest[0]]}?" if nearest else ""


def quoted(text: object) -> str:
    """A user's text, short and free of control characters, for use in a message."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")
