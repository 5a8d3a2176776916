"""The circuits in circuits/ come from the generators, and compute what they say."""

import re
import shutil
from pathlib import Path

import numpy as np
from qiskit import qasm2
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Operator

from scripts import make_circuits
from tests.cli.support import CIRCUITS, ROOT, contents


def run_classically(text, ones):
    circuit = qasm2.loads(text)
    bits = [int(qubit in ones) for qubit in range(circuit.num_qubits)]
    for step in circuit:
        *controls, target = (circuit.find_bit(qubit).index for qubit in step.qubits)
        bits[target] ^= all(bits[control] for control in controls)
    return {qubit for qubit, bit in enumerate(bits) if bit}


def spell(value, qubits):
    return {qubit for place, qubit in enumerate(qubits) if value >> place & 1}


def test_the_files_are_current():
    assert {path.stem: path.read_text() for path in CIRCUITS.glob("*.qasm")} == make_circuits.examples()


def test_the_adder_adds():
    for a, b in np.ndindex(8, 8):
        kept = spell(a, (2, 4, 6))
        assert run_classically(make_circuits.adder(3), kept | spell(b, (1, 3, 5))) == kept | spell(
            a + b, (1, 3, 5, 7)
        )


def test_the_multiplier_adds_logarithms():
    powers_of_x = [1, 2, 4, 3, 6, 7, 5]
    for i, j in np.ndindex(7, 7):
        factors = spell(powers_of_x[i], range(3)) | spell(powers_of_x[j], range(3, 6))
        product = spell(powers_of_x[(i + j) % 7], range(6, 9))
        assert run_classically(make_circuits.gf2_multiplier(3), factors) == factors | product


def test_the_ladder_is_a_controlled_not():
    for value in range(16):
        controls = spell(value, range(4))
        assert run_classically(make_circuits.toffoli_ladder(4), controls) - controls == (
            {6} if value == 15 else set()
        )


def test_the_qft_is_qiskits():
    circuit = qasm2.loads(make_circuits.qft(3))
    circuit.swap(0, 2)
    assert Operator(circuit).equiv(QFTGate(3))


def test_the_commands_of_the_manual_run(zxphase_cli):
    shutil.copytree(CIRCUITS, "circuits")
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("cli.md", "batches.md"))
    commands = "".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL)).splitlines()
    assert len(commands) >= 5
    for command in commands:
        assert zxphase_cli(*command.split()[1:]).status == 0, command
    [recipe] = [
        each for each in re.findall(r"```python\n(.*?)```", manual, re.DOTALL) if "optimize_files" in each
    ]
    shutil.rmtree("results")
    exec(recipe, {})
    assert contents(Path("results")).keys() == contents(CIRCUITS).keys()
