"""What each effort spends. All of it is counted work, so that results do not depend on the machine."""

from typing import NamedTuple

from zxphase.search.windows.walk import Tuning

_WORK_PER_SECOND = 200_000  # of one core, roughly
_ENDLESS = 1 << 60


class Effort(NamedTuple):
    work: int  # of the window search, for a circuit of ordinary size
    least_per_gate: int  # what a large circuit gets instead
    most_per_gate: int  # what a small one can use
    starts: int  # routed circuits in the race
    searches: int  # independent runs of a method
    t_moves: int  # how many moves that save T gates to try
    tuning: Tuning
    most_work: int = _ENDLESS

    def work_for(self, gates: int) -> int:
        return min(max(self.work, self.least_per_gate * gates), self.most_per_gate * gates, self.most_work)

    def within(self, seconds: float | None) -> "Effort":
        """Less, if the starts would use up a time limit: most of their methods cannot be cut short."""
        if seconds is None:
            return self
        work = int(min(seconds * _WORK_PER_SECOND, _ENDLESS))
        searches = max(2, min(self.searches, work // self.work))
        return self._replace(
            searches=min(self.searches, searches),
            t_moves=min(self.t_moves, max(EFFORTS["default"].t_moves, self.t_moves * work // self.work)),
            most_work=work // searches,
        )

    def patience_for(self, gates: int) -> int:
        """How long a search may go without progress."""
        return max(min(self.work, self.work_for(gates)) * 35 // 100, self.least_per_gate * gates // 5)


EFFORTS = {
    "fast": Effort(4_000, 25, 100, 2, 1, 0, Tuning(beam=4, max_width=4, max_gates=9)),
    "default": Effort(700_000, 80, 12_000, 16, 2, 12, Tuning(uphill=30)),
    "high": Effort(14_000_000, 3_000, 240_000, 64, 8, 120, Tuning(beam=16, uphill=30)),
}
