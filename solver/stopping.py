"""When a search must end."""

from __future__ import annotations

import math
import threading
import time


class Stop:
    """Calling it tells whether time is up or the user has asked to stop. Safe on any thread."""

    def __init__(self, seconds: float | None = None, parent: Stop | None = None) -> None:
        self.seconds = seconds
        self._parent = parent
        self._requested = threading.Event()
        self._started = time.perf_counter()

    def __call__(self) -> bool:
        return self.requested or self.remaining <= 0

    def request(self) -> None:
        self._requested.set()

    def within(self, seconds: float | None) -> Stop:
        """A rule with a clock of its own, which also ends when this one does."""
        return Stop(seconds, self)

    @property
    def requested(self) -> bool:
        return self._requested.is_set() or (self._parent is not None and self._parent.requested)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        own = math.inf if self.seconds is None else self.seconds - self.elapsed
        return own if self._parent is None else min(own, self._parent.remaining)
