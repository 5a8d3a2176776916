"""The outcome of comparing two circuits."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verification:
    """A `verdict` ("equal", "different" or "unknown"), the `method` that reached it, and its evidence."""

    verdict: str
    method: str
    detail: str = ""
    bound: float | None = None  # with "equal": the distance is proved to be at most this
    least: float | None = None  # with "different": it is at least this, if the evidence is a distance

    def __str__(self) -> str:
        return f"{self.verdict} ({self.method})" + (f": {self.detail}" if self.detail else "")
