"""The layouts of transpiled circuits."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from qiskit.circuit import QuantumCircuit, QuantumRegister
from qiskit.transpiler import Layout, TranspileLayout


class Layouts(NamedTuple):
    """The wires on which the qubits start and end: first those of the circuit that was transpiled."""

    starts: tuple[int, ...]
    ends: tuple[int, ...]
    sources: list[Any]  # that circuit's own qubits


def layouts_of(circuit: QuantumCircuit) -> Layouts | None:
    if (layout := circuit.layout) is None:
        return None
    starts = layout.initial_index_layout(filter_ancillas=False)
    ends = layout.final_index_layout(filter_ancillas=False)
    inputs = len(layout.initial_index_layout(filter_ancillas=True))
    added = range(len(starts), circuit.num_qubits)
    return Layouts((*starts, *added), (*ends, *added), _virtual_qubits(layout)[:inputs])


def _virtual_qubits(layout: TranspileLayout) -> list[Any]:
    return sorted(layout.input_qubit_mapping, key=layout.input_qubit_mapping.get)


def transpile_layout(
    source: QuantumCircuit, starts: Sequence[int], ends: Sequence[int], output: QuantumCircuit
) -> TranspileLayout:
    """`starts` and `ends` place the wires of `source`. If that has a layout, the new one extends it."""
    virtual, registers, inputs = list(source.qubits), list(source.qregs), source.num_qubits
    if earlier := layouts_of(source):
        virtual, inputs = _virtual_qubits(source.layout), len(earlier.sources)
        registers = sorted(source.layout.initial_layout.get_registers(), key=lambda register: register.name)
        starts, ends = (
            [*(later[wire] for wire in first), *later[len(first) :]]
            for first, later in ((earlier.starts, starts), (earlier.ends, ends))
        )
    if spare := output.num_qubits - len(virtual):
        name = "ancilla"
        while name in {register.name for register in registers}:
            name += "_"
        registers.append(QuantumRegister(spare, name))
        virtual += registers[-1]
    initial = Layout(dict(zip(virtual, starts, strict=True)))
    for register in registers:
        initial.add_register(register)
    final = Layout({output.qubits[start]: end for start, end in zip(starts, ends, strict=True)})
    indices = {qubit: index for index, qubit in enumerate(virtual)}
    return TranspileLayout(initial, indices, final, inputs, list(output.qubits))
