"""What the user knows about a run: the qubits that start in zero, and what is read at the end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from zxphase.core.program import Program
from zxphase.errors import OptionError

_LONGEST_LIST = 8  # of qubits or observables that a sentence names


@dataclass(frozen=True)
class Assumptions:
    """They speak of a circuit's own `qubits`. Any further ones are a device's spare qubits."""

    qubits: int = 0
    zero: tuple[int, ...] | None = None  # unless it is None, the spare qubits start in zero too
    outcomes: bool = False
    observables: tuple[str, ...] = ()  # character k is qubit k

    def __bool__(self) -> bool:
        return self.zero is not None or self.reads_part

    @property
    def reads_part(self) -> bool:
        """Whether less than the whole final state is kept."""
        return self.outcomes or bool(self.observables)

    def zero_qubits(self, width: int) -> list[int]:
        """Those of a circuit that has been widened by spare qubits."""
        return [] if self.zero is None else [*self.zero, *range(self.qubits, width)]

    def observed(self) -> list[dict[int, str]]:
        """Each observable's letters by qubit. The identity is left out, as every circuit keeps it."""
        paulis = ({q: letter for q, letter in enumerate(each) if letter != "I"} for each in self.observables)
        return list(filter(None, paulis))

    def read_paulis(self, has_outcomes: bool) -> list[dict[int, str]]:
        """What is read after a circuit's end. If it has no outcomes of its own, `outcomes` reads all."""
        paulis = self.observed()
        if self.outcomes and not has_outcomes:
            paulis += ({qubit: "Z"} for qubit in range(self.qubits))
        return paulis

    def renumbered(self, number_of: Mapping[int, int], qubits: int) -> "Assumptions":
        """The same for a circuit whose qubits have new numbers. One without a number is left out."""
        if lost := {q for pauli in self.observed() for q in pauli} - {*number_of}:
            raise OptionError(f"an observable acts on qubit {min(lost)}, which the circuit never names")
        source = {new: old for old, new in number_of.items()}
        strings = tuple(
            "".join(each[source[q]] if q in source else "I" for q in range(qubits))
            for each in self.observables
        )
        zero = self.zero and tuple(sorted(number_of[qubit] for qubit in self.zero if qubit in number_of))
        return Assumptions(qubits, zero, self.outcomes, strings)

    def packed(self, program: Program) -> "Assumptions":
        """The same for `packed(program)`."""
        used = sorted({qubit for op in program.ops for qubit in op.qubits})
        return self.renumbered({qubit: index for index, qubit in enumerate(used)}, len(used))

    def as_json(self) -> dict[str, Any]:
        """The keywords of `optimize` and `verify` that say the same."""
        zero: Any = self.zero
        if zero is not None:
            zero = "spare" if not zero else "all" if len(zero) == self.qubits else list(zero)
        return {"zero": zero, "outcomes": self.outcomes, "observables": list(self.observables)}

    def as_flags(self) -> str:
        zero = self.as_json()["zero"]
        flags = [f"--zero {zero if isinstance(zero, str) else ','.join(map(str, zero))}"] if zero else []
        flags += ["--outcomes"] * self.outcomes + [f"--observable {each}" for each in self.observables]
        return " ".join(flags)

    def __str__(self) -> str:
        parts = []
        if zero := self.as_json()["zero"]:
            named = f"{zero} qubits" if isinstance(zero, str) else f"qubits {listed(zero)} and any spare ones"
            parts.append(f"{named} start in zero")
        read = ["the measured bits"] * self.outcomes
        if self.observables:
            names = [
                "*".join(f"{p}{q}" for q, p in enumerate(s) if p != "I") or "I" for s in self.observables
            ]
            read.append(f"the expectation values of {listed(names)}")
        if read:
            parts.append(f"only {' and '.join(read)} are read")
        return "; ".join(parts)


NOTHING = Assumptions()


def listed(items: Sequence[object]) -> str:
    more = f" and {len(items) - _LONGEST_LIST} more" if len(items) > _LONGEST_LIST else ""
    return ", ".join(map(str, items[:_LONGEST_LIST])) + more
