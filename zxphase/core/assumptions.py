"""What the user knows about a run: the qubits that start in zero, and what is read at the end."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from zxphase.core.program import Op, Program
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

    def read_paulis(self, ops: Iterable[Op]) -> list[dict[int, str]]:
        """What is read after the operations. If they measure nothing, `outcomes` reads all."""
        paulis = self.observed()
        if self.outcomes and not any(op.destination for op in ops):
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
            named = (
                f"{zero} qubits" if isinstance(zero, str) else f"qubits {_listed(zero)} and any spare ones"
            )
            parts.append(f"{named} start in zero")
        read = ["the measured bits"] * self.outcomes
        if self.observables:
            names = [
                "*".join(f"{p}{q}" for q, p in enumerate(s) if p != "I") or "I" for s in self.observables
            ]
            read.append(f"the expectation values of {_listed(names)}")
        if read:
            parts.append(f"only {' and '.join(read)} are read")
        return "; ".join(parts)


NOTHING = Assumptions()


def _listed(items: Sequence[object]) -> str:
    more = f" and {len(items) - _LONGEST_LIST} more" if len(items) > _LONGEST_LIST else ""
    return ", ".join(map(str, items[:_LONGEST_LIST])) + more


def resolve_assumptions(
    program: Program, zero: Any = None, outcomes: Any = False, observables: Any = None
) -> Assumptions:
    """Check the keywords of `optimize` and `verify` against the circuit that they speak of."""
    if outcomes not in (True, False, None):
        raise OptionError(f"outcomes must be True or False, not {outcomes!r}")
    strings = () if observables is None else pauli_strings(observables)
    for string in strings:
        if len(string) != program.qubits:
            raise OptionError(
                f"observable {string!r:.80} has {len(string)} qubits, but the circuit has {program.qubits}"
            )
    named = None if zero is None else tuple(sorted(set(_zero_qubits(zero, program))))
    return Assumptions(program.qubits, named, bool(outcomes), strings)


def _zero_qubits(zero: Any, program: Program) -> Iterator[int]:
    if isinstance(zero, str):
        zero = [part.strip() for part in zero.split(",")]
    elif not isinstance(zero, Iterable) or hasattr(zero, "name"):
        zero = [zero]
    registers, start = {"all": range(program.qubits), "spare": range(0)}, 0
    for name, size in program.qregs:
        registers.setdefault(name, range(start, start + size))
        start += size
    for item in zero:
        part = getattr(item, "name", item)  # of a Qiskit register
        if isinstance(part, str) and part in registers:
            yield from registers[part]
        elif (isinstance(part, Integral) and not isinstance(part, bool)) or (
            isinstance(part, str) and part.isdecimal() and len(part) < 20
        ):
            if not 0 <= int(part) < program.qubits:
                raise OptionError(f"zero names qubit {part}, but the circuit has {program.qubits} qubits")
            yield int(part)
        else:
            known = f" ({_listed([name for name, _ in program.qregs])})" if program.qregs else ""
            raise OptionError(f"zero takes all, spare, qubit numbers or registers{known}; not {part!r:.80}")


def pauli_strings(observables: Any) -> tuple[str, ...]:
    """Each different string once. A Qiskit operator stands for all of its terms."""
    is_one = isinstance(observables, str) or hasattr(observables, "num_qubits")
    strings: list[str] = []
    for each in observables if isinstance(observables, Iterable) and not is_one else [observables]:
        if hasattr(each, "to_sparse_list"):
            for letters, qubits, _ in (
                each.as_paulis() if hasattr(each, "as_paulis") else each
            ).to_sparse_list():
                letter_of = dict(zip(qubits, letters, strict=True))
                strings.append("".join(letter_of.get(qubit, "I") for qubit in range(each.num_qubits)))
        elif hasattr(each, "to_label") or hasattr(each, "to_labels"):
            labels = [each.to_label()] if hasattr(each, "to_label") else each.to_labels()
            strings += (label.lstrip("-i")[::-1] for label in labels)
        elif isinstance(each, str) and each and set(each) <= set("IXYZ"):
            strings.append(each)
        else:
            raise OptionError(
                f"an observable must be a string of I, X, Y and Z or Qiskit's Paulis, not {each!r:.80}"
            )
    if not strings:
        raise OptionError("observables is empty, so nothing would be kept; leave it out to keep everything")
    return tuple(dict.fromkeys(strings))
