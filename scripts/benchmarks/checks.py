"""Count the checker's verdicts on right circuits and on their mutants, and time its proofs.

The circuits are optimized by zxphase, or with --transpiled by Qiskit for FakeFez and by tket.
"""

import argparse
import json
import random
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import zxphase
from scripts.benchmarks.support import sources
from scripts.benchmarks.support.internals import (
    Assumptions,
    Op,
    Program,
    Register,
    as_program,
    parse_program,
    to_qasm,
    verify_programs,
)
from tests.checks.circuits import mutant, outcome_gap

_TKET = """
import sys
from pytket import OpType, passes, qasm
circuit = qasm.circuit_from_qasm_str(sys.stdin.read(), maxwidth=1000)
passes.FullPeepholeOptimise().apply(circuit)
if not circuit.n_gates_of_type(OpType.Measure):  # OpenQASM cannot hold its implicit permutation
    circuit.replace_implicit_wire_swaps()
passes.AutoRebase({OpType.CX, OpType.U3}).apply(circuit)
print(qasm.circuit_to_qasm_str(circuit, maxwidth=1000))
"""
_CLEAR_GAP = 1e-6


def measured(program: Program) -> Program:
    ends = [Op("measure", (qubit,), destination=("meas", qubit)) for qubit in range(program.qubits)]
    return replace(program, ops=program.ops + ends, cregs=(*program.cregs, Register("meas", program.qubits)))


@cache
def pass_manager(level: int):
    from qiskit.transpiler import generate_preset_pass_manager
    from qiskit_ibm_runtime.fake_provider import FakeFez

    return generate_preset_pass_manager(level, FakeFez(), seed_transpiler=1)


def transpile(program: Program, tool: str, tket: str) -> dict:
    """The tool's OpenQASM and layouts. Spare qubits are left out of those, as most users would."""
    if tool == "tket":
        run = subprocess.run([tket, "-c", _TKET], input=to_qasm(program), capture_output=True, text=True)
        if run.returncode:
            sys.exit(f"tket failed: {run.stderr}")
        return {"qasm": run.stdout, "layouts": []}
    from qiskit import QuantumCircuit, qasm2

    result = pass_manager(int(tool[-1])).run(QuantumCircuit.from_qasm_str(to_qasm(program)))
    layouts = result.layout.initial_index_layout(filter_ancillas=True), result.layout.final_index_layout()
    return {"qasm": qasm2.dumps(result), "layouts": layouts}


def cases(path: Path, arguments: argparse.Namespace) -> Iterator[tuple[str, Program, Program, bool]]:
    """The kind of case, the original, the result, and whether only outcomes are compared."""
    plain = as_program(path)
    if not arguments.transpiled:
        result = zxphase.optimize(path, arguments.arch, effort="fast", verify="none")
        yield "zxphase", plain, parse_program(result.to_qasm()), False
        return
    arguments.transpiled.mkdir(parents=True, exist_ok=True)
    for tool in ["qiskit 1", "qiskit 2", "qiskit 3"] + ["tket"] * bool(arguments.tket):
        for kind, original in (tool, plain), (f"{tool} measured", measured(plain)):
            file = arguments.transpiled / f"{path.stem} {kind}.json".replace(" ", "_")
            if not file.exists():
                file.write_text(json.dumps(transpile(original, tool, arguments.tket)))
            stored = json.loads(file.read_text())
            result = parse_program(stored["qasm"])
            if stored["layouts"]:
                result.initial_layout, result.final_layout = map(tuple, stored["layouts"])
            yield kind, original, result, original is not plain


def judge_mutant(original: Program, changed: Program, outcomes: bool) -> str:
    """The verdict, and for a mutant of a measured circuit what Qiskit's state vectors say of it."""
    verdict = verify_programs(original, changed, assumed=Assumptions(outcomes=outcomes)).verdict
    if not outcomes:
        return verdict
    gap = outcome_gap(original, changed)
    return f"{verdict} ({'not simulated' if gap is None else 'changed' if gap > _CLEAR_GAP else 'unchanged'})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "circuits", type=Path, nargs="+", help="files, folders, or a checkout of ruadapt/PhasePoly"
    )
    parser.add_argument("--arch", default="ibm_rochester")
    parser.add_argument("--mutants", type=int, default=5, help="for each result")
    parser.add_argument("--transpiled", type=Path, metavar="FOLDER", help="keeps the other tools' results")
    parser.add_argument("--tket", metavar="PYTHON", help="an interpreter that has pytket")
    arguments = parser.parse_args()
    rng = random.Random(0)
    tallies: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for path in sources.files(arguments.circuits, sources.STANDARD).values():
        for kind, original, result, outcomes in cases(path, arguments):
            began = time.process_time()
            outcome = verify_programs(original, result, assumed=Assumptions(outcomes=outcomes))
            print(f"{path.stem}, {kind}, {time.process_time() - began:.3f} s: {outcome}", flush=True)
            tallies[kind][outcome.verdict] += 1
            for _ in range(arguments.mutants):
                tallies["mutants"][judge_mutant(original, mutant(result, rng), outcomes)] += 1
    for kind, tally in sorted(tallies.items()):
        print(f"{kind}: {dict(tally)}")


if __name__ == "__main__":
    main()
