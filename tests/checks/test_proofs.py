"""An output carries its proof, `verify` follows it alone, and no proof can make a verdict wrong."""

import base64
import json
import pickle
import random
import zlib
from dataclasses import replace
from pathlib import Path

import pytest
from qiskit import qasm2
from qiskit.circuit.library import quantum_volume

import zxphase
from tests.assumptions.judge import deviation, mutant, random_case
from zxphase.api import replay
from zxphase.cli.main import main
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.qiskit.origin import PROOF
from zxphase.formats.reading import as_program

CIRCUITS = Path(__file__).parents[2] / "circuits"
VOLUME = quantum_volume(5, seed=0)
MARK = "// zxphase-proof/"


@pytest.fixture(scope="module")
def result():
    return zxphase.optimize(VOLUME, "line:6", effort="fast", basis="ibm")


def data_of(proof):
    return json.loads(zlib.decompress(base64.b64decode(proof.split()[1])))


def proof_of(data):
    return "1 " + base64.b64encode(zlib.compress(json.dumps(data).encode())).decode()


def test_every_form_of_a_result_carries_the_proof(result, monkeypatch):
    monkeypatch.setattr(replay, "_by_guesses", None)
    circuit = result.to_qiskit()
    forms = [zxphase.loads(result.to_qasm()), result.circuit, circuit, circuit.copy()]
    for form in *forms, *pickle.loads(pickle.dumps(forms)), pickle.loads(pickle.dumps(result)).circuit:
        assert zxphase.verify(VOLUME, form, method="exact").verdict == "equal"
    assert not circuit.metadata


def test_the_proof_is_short_and_other_readers_skip_it(result):
    body, _, proof = result.to_qasm().partition(MARK)
    assert 0 < len(proof) < 0.75 * (len(to_qasm(as_program(VOLUME))) + len(body))
    assert qasm2.loads(result.to_qasm()) == qasm2.loads(body)


@pytest.mark.parametrize("options", [{}, {"arch": "line", "basis": "ibm-cz"}, {"objective": "t"}])
def test_a_plain_clifford_t_output_carries_nothing(options):
    assert MARK not in zxphase.optimize(CIRCUITS / "adder_4.qasm", effort="fast", **options).to_qasm()


def test_the_proof_can_be_left_out_and_is_not_inherited(result, tmp_path, capsys):
    (path := tmp_path / "volume.qasm").write_text(result.to_qasm())
    assert main(["optimize", str(path), "--effort", "fast", "--no-proof"]) == 0
    printed = capsys.readouterr()
    assert MARK not in printed.out and "equal" in printed.err
    assert not hasattr(zxphase.optimize(result.to_qiskit(), effort="fast", proof=False).to_qiskit(), PROOF)


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda proof: proof[:-40], "damaged"),
        (lambda proof: "2" + proof[1:], "format '2'"),
        (lambda proof: "1 ?", "damaged"),
        (lambda proof: proof_of(data_of(proof) | {"numbers": [[1, -(10**9)]]}), "past the limit"),
        (lambda proof: proof_of(data_of(proof) | {"links": data_of(proof)["links"] * 99}), "past the limit"),
        (lambda proof: "1 " + base64.b64encode(zlib.compress(b" " * 2**27, 1)).decode(), "past the limit"),
        (
            lambda _: zxphase.optimize(quantum_volume(5, seed=1), "line:6", effort="fast").program.proof,
            "link 1",
        ),
    ],
)
def test_a_bad_proof_is_set_aside_with_a_note(result, change, note):
    found = zxphase.verify(VOLUME, replace(result.program, proof=change(result.program.proof), ops=[]))
    assert found.verdict == "different" and "proof was set aside" in found.detail and note in found.detail


def test_a_proof_assumes_only_what_verify_is_given():
    circuit = zxphase.loads("qreg q[3]; h q[0]; cx q[1],q[0]; t q[0]; cx q[0],q[2];")
    output = zxphase.optimize(circuit, effort="fast", zero="all").circuit
    assert "its proof holds" in zxphase.verify(circuit, output, zero="all").detail
    assert zxphase.verify(circuit, output).verdict == "different"
    assert zxphase.verify(circuit, output, zero=[2]).verdict == "different"


def mutated(value, rng):
    """The same data with one entry changed, dropped or repeated."""
    if isinstance(value, dict):
        key = rng.choice([*value, "links", "ops"])
        return value | {key: mutated(value[key], rng)}
    if isinstance(value, list) and value:
        place = rng.randrange(len(value))
        middle = rng.choice([[], [value[place]] * 2, *[[mutated(value[place], rng)]] * 4])
        return value[:place] + middle + value[place + 1 :]
    others = [
        "cx",
        "h",
        "phase",
        "matrices",
        "definitions",
        "light cones",
        "gadgets on zeros",
        None,
        [],
        -1,
        1e300,
    ]
    return (
        value + rng.choice([-1, 1]) if isinstance(value, int) and rng.random() < 0.8 else rng.choice(others)
    )


@pytest.mark.parametrize("seed", range(12))
def test_mutants_of_outputs_and_proofs_get_true_verdicts(seed):
    (circuit, assumed), rng = random_case(300 + seed), random.Random(seed)
    output = zxphase.optimize(circuit, "line:6", effort="fast", jobs=1, **assumed).to_qiskit()
    for candidate in output, mutant(output, seed):
        wrong = "equal" if deviation(circuit, candidate, **assumed) > 1e-7 else "different"
        program = as_program(candidate)
        changes = [proof_of(mutated(data_of(program.proof), rng)) for _ in range(3) if program.proof]
        for proof in program.proof, *changes:
            assert (
                zxphase.verify(circuit, replace(program, proof=proof), method="exact", **assumed).verdict
                != wrong
            )
