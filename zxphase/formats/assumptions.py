"""Reading the keywords `zero`, `outcomes` and `observables`, in each form that users give them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

from zxphase.core.assumptions import Assumptions, listed
from zxphase.core.program import Program
from zxphase.errors import OptionError


def resolve_assumptions(
    program: Program, zero: Any = None, outcomes: Any = False, observables: Any = None
) -> Assumptions:
    """Check the keywords of `optimize` and `verify` against the circuit that they speak of."""
    if hasattr(outcomes, "__len__") or outcomes not in (True, False, None):
        raise OptionError(f"outcomes must be True or False, not {outcomes!r:.80}")
    strings = () if observables is None else pauli_strings(observables)
    for string in strings:
        if len(string) != program.qubits:
            raise OptionError(
                f"observable {string!r:.80} has {len(string)} qubits, but the circuit has {program.qubits}"
            )
    named = None if zero is None else tuple(sorted(set(_zero_qubits(_zero_items(zero), program))))
    return Assumptions(program.qubits, named, bool(outcomes), strings)


def _zero_items(zero: Any) -> list[Any]:
    """The names, numbers, registers and qubits in `zero`."""
    if isinstance(zero, str):
        return [part.strip() for part in zero.split(",")]
    is_one = isinstance(zero, Mapping | bytes | bytearray) or _qiskit_type(zero)
    return [zero] if is_one or not isinstance(zero, Iterable) or getattr(zero, "ndim", 1) == 0 else list(zero)


def _qiskit_type(value: Any) -> set[str]:
    """The names of those of its classes that are Qiskit's."""
    return {kind.__name__ for kind in type(value).__mro__ if kind.__module__.startswith("qiskit")}


def _zero_qubits(items: list[Any], program: Program) -> Iterator[int]:
    digits = [str(item) for item in items if isinstance(item, str | Integral)]
    mask = "".join(digits) if len(digits) == len(items) else ""
    is_list = len({*digits}) == len(digits) and all(each == "0" or each[:1] != "0" for each in digits)
    if len(mask) == program.qubits and {*mask} <= {"0", "1"} and not is_list:
        raise OptionError(f"zero takes the numbers of qubits, but {mask:.80} looks like a mask of them")
    registers = _registers(program)
    for item in items:
        if _qiskit_type(item) & {"QuantumRegister", "Qubit"}:
            yield from _own_qubits(item, program, registers)
        elif isinstance(item, str) and item in ("all", "spare"):
            yield from range(program.qubits if item == "all" else 0)
        elif isinstance(item, str) and item in registers:
            first, *others = registers[item]
            if any({*other} != {*first} for other in others):
                raise OptionError(
                    f"{item!r} names a register before transpiling and one after: give the object"
                )
            yield from first
        elif (isinstance(item, Integral) and not isinstance(item, bool)) or (
            isinstance(item, str) and item.isdecimal() and len(item) < 20
        ):
            if not 0 <= int(item) < program.qubits:
                raise OptionError(f"zero names qubit {item}, but the circuit has {program.qubits} qubits")
            yield int(item)
        else:
            known = f" ({listed(list(registers))})" if registers else ""
            raise OptionError(f"zero takes all, spare, qubit numbers or registers{known}; not {item!r:.80}")


def _registers(program: Program) -> dict[str, list[Sequence[int]]]:
    """The qubits that each name may mean. A transpiled circuit also knows its source's registers."""
    found: dict[str, list[Sequence[int]]] = {}
    if program.origin:
        shell, wires = program.origin.shell, _wires(program)
        for register in (
            *shell.qregs,
            *(shell.layout.initial_layout.get_registers() if shell.layout else ()),
        ):
            if all(qubit in wires for qubit in register):
                found.setdefault(register.name, []).append([wires[qubit] for qubit in register])
        return found
    start = 0
    for name, size in program.qregs:
        found[name], start = [range(start, start + size)], start + size
    return found


def _wires(program: Program) -> dict[Any, int]:
    """The wire on which each of Qiskit's qubits starts."""
    shell = program.origin.shell
    earlier = shell.layout.initial_layout.get_virtual_bits() if shell.layout else {}
    return {**earlier, **{qubit: wire for wire, qubit in enumerate(shell.qubits)}}


def _own_qubits(item: Any, program: Program, registers: dict[str, list[Sequence[int]]]) -> Sequence[int]:
    """Those of a Qiskit register or qubit. In a file, a register is known by its name and size."""
    is_register = "QuantumRegister" in _qiskit_type(item)
    if program.origin:
        wires, qubits = _wires(program), list(item) if is_register else [item]
        if all(qubit in wires for qubit in qubits):
            return [wires[qubit] for qubit in qubits]
    elif is_register and item.name in registers and len(registers[item.name][0]) == item.size:
        return registers[item.name][0]
    raise OptionError(f"zero names {item!r:.80}, which is not in the circuit")


def pauli_strings(observables: Any) -> tuple[str, ...]:
    """Each different string once, with character k for qubit k."""
    if not (strings := tuple(dict.fromkeys(_strings(observables)))):
        raise OptionError("observables is empty, so nothing would be kept; leave it out to keep everything")
    return strings


def _strings(given: Any) -> Iterator[str]:
    """A Qiskit operator stands for all of its terms, and so does a mapping from Qiskit's labels."""
    kinds = _qiskit_type(given)
    if isinstance(given, str) and given and set(given) <= set("IXYZ"):
        yield str(given)
    elif kinds & {"SparsePauliOp", "SparseObservable"}:
        for letters, qubits, _ in (
            given.as_paulis() if "SparseObservable" in kinds else given
        ).to_sparse_list():
            letter_of = dict(zip(qubits, letters, strict=True))
            yield "".join(letter_of.get(qubit, "I") for qubit in range(given.num_qubits))
    elif "Pauli" in kinds:
        yield given.to_label().lstrip("-i")[::-1]
    elif "ObservablesArray" in kinds:
        yield from _strings(given.tolist())
    elif isinstance(given, Mapping):
        for label in given:
            yield from (string[:: -1 if isinstance(label, str) else 1] for string in _strings(label))
    elif "PauliList" in kinds or (
        isinstance(given, Iterable)
        and not (kinds or isinstance(given, str))
        and getattr(given, "shape", None) != ()
    ):
        for each in given:
            yield from _strings(each)
    else:
        raise OptionError(
            f"an observable must be a string of I, X, Y and Z or Qiskit's Paulis, not {given!r:.80}"
        )
