"""A property that is worked out on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Owner = TypeVar("Owner")
Content = TypeVar("Content")


class lazy(Generic[Owner, Content]):
    """As `functools.cached_property`, whose lock in Python 3.11 is shared by all instances.

    With that lock, one slow request would hold up every other thread's.
    """

    def __init__(self, work_out: Callable[[Owner], Content]) -> None:
        self._work_out = work_out
        self.__doc__ = work_out.__doc__

    def __get__(self, instance: Owner, _: Any = None) -> Content:
        content = instance.__dict__[self._work_out.__name__] = self._work_out(instance)
        return content
