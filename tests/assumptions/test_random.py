"""Random circuits under random assumptions: outputs are right and proved, and mutants get true verdicts."""

import pytest

import zxphase
from tests.assumptions.judge import deviation, mutant, random_case

ARCHS = ("all", "line:7", "grid:2x4")
BASES = (None, None, None, "ibm", "rzz,rx,ry,rz")


@pytest.mark.parametrize("seed", range(24))
def test_outputs_and_their_mutants(seed):
    circuit, assumed = random_case(seed)
    settings = {"effort": "fast", "jobs": 1, "basis": BASES[seed % 5], "keep_order": seed % 7 == 0}
    result = zxphase.optimize(circuit, ARCHS[seed % 3], **settings, **assumed)
    output = result.to_qiskit()
    assert not [note for note in result.explanation.limits if note.name == "prove"]
    assert deviation(circuit, output, **assumed) < 1e-7
    assert zxphase.verify(circuit, zxphase.loads(result.to_qasm()), **assumed).verdict == "equal"
    for turn in range(2):
        changed = mutant(output, 10 * seed + turn)
        gap = deviation(circuit, changed, **assumed)
        verdict = zxphase.verify(circuit, changed, method="exact" if turn % 2 else "auto", **assumed).verdict
        assert verdict != ("equal" if gap > 1e-7 else "different")
