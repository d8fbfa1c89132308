"""When a search must end."""

import math
import time
from threading import Event

from configurator.errors import OutOfTime
from rules.errors import InputError


class Clock:
    def __init__(self, seconds: float | None = None, stop: Event | None = None) -> None:
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError("The time limit must be a number of seconds above zero.", "time_limit")
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self._stop = stop

    @property
    def remaining(self) -> float:
        return 0.0 if self._stop and self._stop.is_set() else max(self._end - time.monotonic(), 0.0)

    def check(self) -> None:
        if not self.remaining:
            raise OutOfTime
