"""How a result was made: what `--explain` prints."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from zxphase.reports.tables import format_table


@dataclass(frozen=True)
class StepRun:
    """A step of the pipeline, with the size of the circuit after it if it made a new one."""

    name: str
    seconds: float
    two_qubit: int | None = None
    two_qubit_depth: int | None = None
    t_count: int | None = None
    gates: int | None = None


@dataclass(frozen=True)
class MethodRun:
    """A method that was tried, with the two-qubit count of each circuit that it proposed."""

    name: str
    two_qubit: list[int]
    seconds: float


@dataclass(frozen=True)
class Note:
    name: str  # of a step or a method
    reason: str


@dataclass(frozen=True)
class LinkProof:
    """One link of the proof: the `share` of the tolerance that its step took, and the proved `bound`."""

    step: str
    check: str
    verdict: str
    share: float
    bound: float | None
    seconds: float


@dataclass
class Explanation:
    """`str` gives tables for people, and `as_json` the same as plain data."""

    steps: list[StepRun] = field(default_factory=list)
    methods: list[MethodRun] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)  # that won, where a step offered several
    winner: str = ""  # of the race
    skipped: list[Note] = field(default_factory=list)
    limits: list[Note] = field(default_factory=list)  # of what ran, but was cut short
    proof: list[LinkProof] = field(default_factory=list)
    idle: list[Note] = field(default_factory=list)  # what had nothing to work on
    advice: list[str] = field(default_factory=list)  # for the summary

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of earlier releases lack the later fields."""
        vars(self).update(vars(Explanation()) | state)

    def skip(self, name: str, reason: str | Exception) -> None:
        """Note why a method did not run. An exception is a `Skipped`."""
        (self.idle if getattr(reason, "is_idle", False) else self.skipped).append(Note(name, str(reason)))

    def limit(self, name: str, reason: str) -> None:
        self.limits.append(Note(name, reason))

    def go_on_with(self, trial: "Explanation") -> None:
        """Take over the record of a trial, whose time the last step has counted too."""
        *earlier, last = self.steps
        last = replace(last, seconds=last.seconds - sum(step.seconds for step in trial.steps))
        self.steps, self.winner = [*earlier, last, *trial.steps], trial.winner
        for name in "methods", "forms", "skipped", "limits", "idle":
            getattr(self, name).extend(getattr(trial, name))

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        steps = [
            (s.name, *map(_cell, (s.two_qubit, s.two_qubit_depth, s.t_count, s.gates)), f"{s.seconds:.2f}")
            for s in self.steps
        ]
        methods = [(m.name, _sizes(m.two_qubit), f"{m.seconds:.2f}") for m in self.methods]
        links = [(k.step, k.check, k.verdict, _cell(k.bound, ".1e"), f"{k.seconds:.2f}") for k in self.proof]
        parts = [
            _table(("step", "two-qubit", "depth", "T", "gates", "seconds"), steps, "<>>>>>"),
            _table(("method", "two-qubit gates", "seconds"), methods, "<<>"),
            "winner: " + "; ".join([*self.forms, self.winner]),
            _table(("skipped", "reason"), [(note.name, note.reason) for note in self.skipped], "<<"),
            f"{len(self.idle)} other steps and methods had nothing to work on; --json says why"
            * bool(self.idle),
            _table(("cut short", "reason"), [(note.name, note.reason) for note in self.limits], "<<"),
            _table(("link", "checked by", "verdict", "bound", "seconds"), links, "<<<>>"),
        ]
        return "\n\n".join(filter(None, parts))


def _cell(value: float | None, style: str = "") -> str:
    return "" if value is None else format(value, style)


def _sizes(sizes: list[int]) -> str:
    if len(sizes) > 3:
        return f"{min(sizes)} to {max(sizes)}, in {len(sizes)} circuits"
    return ", ".join(map(str, sizes)) or "found nothing better"


def _table(header: tuple[str, ...], rows: list[Any], alignment: str) -> str:
    return format_table([header, *rows], alignment) if rows else ""
