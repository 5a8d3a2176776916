"""What `optimize` returns."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING

from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.program import Counts, Op, Program, relabelled
from zxphase.costs.estimate import Estimate, estimate
from zxphase.devices.device import Device
from zxphase.formats.qasm.notes import with_assumptions
from zxphase.formats.qasm.writer import to_qasm
from zxphase.reports.explanation import Explanation

if TYPE_CHECKING:
    from pyzx import Circuit
    from qiskit import QuantumCircuit


def _as_circuit(program: Program) -> Circuit:
    from zxphase.formats.pyzx.circuits import to_pyzx  # importing PyZX takes a third of a second

    return to_pyzx(program)


@dataclass(frozen=True)
class Result:
    """An optimized circuit with its layouts, its counts and its proof.

    `initial_layout[k]` and `final_layout[k]` are the device qubits that hold input qubit `k` at the start
    and at the end. The device's spare qubits come last.
    """

    program: Program = field(repr=False)
    device: Device
    initial_layout: list[int]
    final_layout: list[int]
    before: Counts
    after: Counts
    verification: Verification
    seconds: float
    history: list[tuple[float, int]] = field(repr=False)  # the share of the search done, and the count then
    basis: str | None = None  # for "native", the list of the device's gates
    explanation: Explanation | None = field(default=None, repr=False, compare=False)  # None in older pickles
    assumed: Assumptions = NOTHING  # the circuit equals the input only under these

    @cached_property
    def circuit(self) -> Circuit:
        """The optimized circuit, on the device's qubits."""
        return _as_circuit(self.program)

    @cached_property
    def estimate(self) -> Estimate | None:
        """The expected errors of gates, readout and waiting, and the duration, if there are error rates."""
        return estimate(self.program.ops, self.device)

    @cached_property
    def success(self) -> float | None:
        """The estimated chance of no error at all, on a device with error rates."""
        return self.estimate.success if self.estimate else None

    def to_qiskit(self) -> QuantumCircuit:
        """The circuit for Qiskit, up to a global phase, with all else that a Qiskit input carried.

        On a device it has a `layout`, as a transpiled circuit does. That starts from an input's own, if any.
        """
        from zxphase.formats.qiskit.writing import to_qiskit

        return to_qiskit(self.program, self.before.qubits, self.device.name != "all", self.basis)

    def to_qasm(self) -> str:
        """The circuit as OpenQASM, with its layouts and any assumptions in comments."""
        return with_assumptions(to_qasm(self.program, self.basis), self.assumed)

    def on_input_wires(self) -> Circuit:
        """The circuit with both layouts undone, for comparing with the input. It no longer fits the device.

        A spare qubit that routing went through stays, after the input's own; it ends as it began.
        """
        qubit_on = {wire: qubit for qubit, wire in enumerate(self.initial_layout)}
        ops = relabelled(self.program.ops, qubit_on)
        position = [qubit_on[wire] for wire in self.final_layout]
        for qubit in range(len(position)):
            if (wire := position[qubit]) != qubit:
                ops += [Op("cx", (qubit, wire)), Op("cx", (wire, qubit)), Op("cx", (qubit, wire))]
                position[position.index(qubit)], position[qubit] = wire, qubit
        used = sorted({qubit for op in ops for qubit in op.qubits}.union(range(self.before.qubits)))
        packed = {qubit: index for index, qubit in enumerate(used)}
        ops = relabelled(ops, packed)
        return _as_circuit(
            replace(
                self.program,
                qubits=len(used),
                ops=ops,
                qregs=(),
                initial_layout=None,
                final_layout=None,
                proof="",
            )
        )

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{name.replace('_', ' ')}</th><td>{value}</td><td>{self.after[name]}</td></tr>"
            for name, value in vars(self.before).items()
        )
        caption = escape(f"{self.device.name}: {self.verification.verdict} ({self.verification.method})")
        caption += escape(f", assuming that {self.assumed}") if self.assumed else ""
        caption += (
            "".join(f"; {escape(each)}" for each in self.explanation.advice) if self.explanation else ""
        )
        header = "<tr><th></th><th>before</th><th>after</th></tr>"
        return f"<table><caption>{caption}</caption>{header}{rows}</table>"
