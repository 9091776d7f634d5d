"""How long a run that is under way will still take."""

import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass


@dataclass
class _Kind:
    """Pieces of work that take about equally long, such as one method's selections in one setting."""

    waiting: int = 0
    timed: int = 0
    seconds: float = 0
    longest: float = 0

    @property
    def seconds_left(self) -> float:
        if self.timed == 1:
            return self.waiting * self.seconds
        # The longest may have compiled code, or computed what the others share.
        return self.waiting * (self.seconds - self.longest) / (self.timed - 1)


class Forecast:
    """Methods differ a thousandfold in cost, so the pace of the first cells says nothing about the rest."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._kinds: dict[Hashable, _Kind] = defaultdict(_Kind)
        self._clock = clock
        self._started = clock()

    def start(self) -> None:
        self._started = self._clock()

    def expect(self, kind: Hashable) -> None:
        self._kinds[kind].waiting += 1

    def finish(self, kind: Hashable, seconds: float | None) -> None:
        """``seconds`` is None for work that was reused or failed."""
        known = self._kinds[kind]
        known.waiting -= 1
        if seconds is not None:
            known.timed += 1
            known.seconds += seconds
            known.longest = max(known.longest, seconds)

    def seconds_left(self) -> float | None:
        """None until every kind of work still to come has been timed, and most of it more than once."""
        waiting = [kind for kind in self._kinds.values() if kind.waiting]
        if not all(kind.timed for kind in waiting):
            return None
        left = sum(kind.seconds_left for kind in waiting)
        unsure = sum(kind.seconds_left for kind in waiting if kind.timed == 1)
        worked = sum(kind.seconds for kind in self._kinds.values())
        if not worked or unsure > left / 2:
            return None
        return left * (self._clock() - self._started) / worked
