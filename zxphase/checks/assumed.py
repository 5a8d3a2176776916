"""Compare two circuits under assumptions: by checks that need only some of them, then by simulation."""

from dataclasses import replace

from zxphase.checks.algebra.paulis import axis_of
from zxphase.checks.alignment import Pair
from zxphase.checks.operators import compare_operators
from zxphase.checks.outcomes import compare_expectations, compare_outcomes
from zxphase.checks.simulation.reads import compare_reads
from zxphase.checks.simulation.runs import compare_runs
from zxphase.checks.verdict import Verification
from zxphase.checks.zeros import compare_on_zeros
from zxphase.core.assumptions import Assumptions
from zxphase.errors import OptionError


def compare_assuming(pair: Pair, assumed: Assumptions, method: str, tolerance: float) -> Verification:
    if method == "tensor":
        raise OptionError("the tensor method compares whole unitaries: it takes neither zero nor observables")
    simulate, zero = method == "auto", assumed.zero_qubits(pair.qubits)
    if zero:
        whole = compare_on_zeros(pair, zero, simulate, tolerance)
    else:
        whole = compare_operators(pair, simulate, tolerance)
    if whole.verdict == "equal":
        return whole
    # A guess at the final order can give a proof, but never evidence.
    guessed = {*pair.loose}.difference(range(assumed.qubits, pair.qubits) if zero else ())
    if assumed.reads_part:
        read = assumed.read_paulis(pair.has_outcomes)
        guessed &= {qubit for pauli in read for qubit in pauli}
    unmeasured = assumed.outcomes and not pair.has_outcomes
    measured = pair.measured(assumed.qubits) if unmeasured else pair
    verdict = _on_every_input(pair, measured, assumed, tolerance) if assumed.reads_part else whole
    if not verdict or verdict.verdict == "unknown" or (zero and assumed.reads_part and verdict.bound is None):
        verdict = _simulated(pair, measured, assumed, tolerance) if simulate else None
    if verdict and verdict.verdict == "different" and guessed:
        return Verification(
            "unknown", verdict.method, "it is not clear where some qubits end: give the layout"
        )
    if verdict or not assumed.reads_part:
        return verdict or whole
    return Verification("unknown", whole.method, "what is read was neither matched nor told apart")


def _on_every_input(
    pair: Pair, measured: Pair, assumed: Assumptions, tolerance: float
) -> Verification | None:
    verdicts = [compare_outcomes(measured, tolerance)] if assumed.outcomes else []
    if assumed.observables:
        axes = [axis_of(pauli, pair.qubits) for pauli in assumed.observed()]
        verdicts.append(compare_expectations(pair, axes, tolerance))
    return _together(verdicts)


def _simulated(pair: Pair, measured: Pair, assumed: Assumptions, tolerance: float) -> Verification | None:
    verdicts = []
    if assumed.observables:
        verdicts.append(compare_reads(pair, replace(assumed, outcomes=False), tolerance))
    if assumed.outcomes or not assumed.observables:
        verdict = compare_reads(measured, replace(assumed, observables=()), tolerance)
        if not (verdict or measured.is_unitary):
            verdict = compare_runs(
                measured, tolerance, not assumed.outcomes, assumed.zero_qubits(pair.qubits)
            )
        verdicts.append(verdict)
    return _together(verdicts)


def _together(verdicts: list[Verification | None]) -> Verification | None:
    """Any difference, or else the weakest proof if there is one for each."""
    found = [verdict for verdict in verdicts if verdict]
    if different := [verdict for verdict in found if verdict.verdict == "different"]:
        return different[0]
    return max(found, key=lambda verdict: verdict.bound or 0.0) if len(found) == len(verdicts) else None
