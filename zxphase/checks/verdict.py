"""The outcome of comparing two circuits."""

from dataclasses import dataclass

TOLERANCE = 1e-7
"""Circuits are equal when, up to a global phase, their distance in operator norm is proved below this."""


@dataclass(frozen=True)
class Verification:
    """A `verdict` ("equal", "different" or "unknown"), the `method` that reached it, and its evidence."""

    verdict: str
    method: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.verdict} ({self.method})" + (f": {self.detail}" if self.detail else "")
