"""Racing several circuits through the window search, and spending the rest of the work on the best."""

from dataclasses import dataclass, replace

from zxphase.core.axis_form import Items, gate_count, gate_depth
from zxphase.devices.device import Device
from zxphase.search.segments import join, split
from zxphase.search.windows.walk import Rules, Tuning, walk
from zxphase.search.workers import Workers

_PIECE = 700  # items; an accepted window rewrites its whole piece
_TASK_WORK = 25_000  # about a tenth of a second, so that stops and progress are prompt
_FINALISTS = 2
_HEAT_SHARE = 0.5
_LAYER_COST = 10.0  # in gates, when depth is the objective


@dataclass
class Race:
    device: Device
    tuning: Tuning
    rules: Rules
    workers: Workers
    routed: bool = True  # counts from before routing show as progress, but stay out of the history

    def for_depth(self) -> "Race":
        tuning = self.tuning._replace(uphill=1500, max_gates=8)
        return replace(self, tuning=tuning, rules=self.rules._replace(depth_weight=_LAYER_COST))

    def rank(self, items: Items) -> tuple[int, int]:
        gates, depth = gate_count(items), gate_depth(items, self.device.qubits)
        return (depth, gates) if self.rules.depth_weight else (gates, depth)

    def run(self, starts: list[Items], work: int, span: tuple[float, float] | None = None) -> Items:
        """The best circuit after `work`. Progress is reported as running through `span`."""
        field = sorted(starts, key=self.rank)
        spent = 0
        heats = ((len(field) - 1) // _FINALISTS).bit_length()
        for heat in range(heats + 1):
            final = heat == heats
            if final and len(field[0]) > _PIECE:
                field = field[:1]  # its pieces keep the cores busy
            stage_work = work - spent if final else int(work * _HEAT_SHARE / heats)
            lanes = max(len(field), len(field[0]) // _PIECE)
            rounds = max(1 + final, -(-stage_work // (_TASK_WORK * lanes)))
            for index in range(rounds):
                if self.workers.stopped:
                    return field[0]
                field = sorted(self._advance(field, stage_work // rounds // len(field)), key=self.rank)
                spent += stage_work // rounds
                if final and index >= rounds // 2:
                    field = field[:1] * len(field)
                if span:
                    self.workers.report(
                        span[0] + (span[1] - span[0]) * spent / max(work, 1),
                        gate_count(field[0]),
                        self.routed,
                    )
            field = field[: (len(field) + 1) // 2]
        return field[0]

    def _advance(self, field: list[Items], work: int) -> list[Items]:
        """Search every circuit for `work`, long ones in pieces."""
        cut = [split(items, self._cuts(len(items))) for items in field]
        tasks = []
        for pieces in cut:
            gates = [gate_count(piece) for piece in pieces]
            total = max(1, sum(gates))
            for index, piece in enumerate(pieces):
                rules = self.rules._replace(
                    start_freedom=self.rules.start_freedom * (index == 0),
                    end_freedom=self.rules.end_freedom * (index == len(pieces) - 1),
                )
                tasks.append((walk, piece, self.device, work * gates[index] // total, self.tuning, rules))
        walked = iter(self.workers.run(tasks))
        advanced = []
        for items, pieces in zip(field, cut, strict=True):
            new = [old if found is None else found for old, found in zip(pieces, walked, strict=False)]
            joined = join(new, self.device.qubits) if len(new) > 1 else new[0]
            # Shallower pieces can still make a deeper whole.
            advanced.append(min(joined, items, key=self.rank) if self.rules.depth_weight else joined)
        return advanced

    def _cuts(self, size: int) -> list[int]:
        ends = 2 * self.device.qubits
        body = size - 2 * ends
        piece = _PIECE * (4 if self.rules.depth_weight else 1)
        pieces = 2 * -(-body // (2 * piece)) if body > piece else 1
        jitter = self.workers.random.uniform(-0.15, 0.15) * (1 if pieces == 2 else 3)
        return [ends + int(body * (index + jitter) / pieces) for index in range(1, pieces)]
