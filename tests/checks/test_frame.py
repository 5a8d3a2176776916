import random

import pytest

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import anticommute
from zxphase.core.program import Op


@pytest.mark.parametrize("seed", range(6))
def test_clashes_agree_with_a_test_of_every_pair(seed):
    rng, qubits = random.Random(seed), 5 + 7 * seed
    frame, images = Frame(qubits), []

    def any_axis():
        return rng.getrandbits(2 * qubits) | 1 if rng.random() < 0.8 else 1 << rng.randrange(2 * qubits)

    for _ in range(40):
        for _ in range(rng.choice([0, 1, 5, 30, 70])):
            images.append(frame.image(axis := any_axis())[0])
            frame.record(axis)
        axis = any_axis()
        image = frame.image(axis)[0]
        expected = sum(anticommute(image, other, qubits) << place for place, other in enumerate(images))
        assert sum(1 << place for place in frame.recent_clashes(axis)) + frame.filed_clashes(axis) == expected
        if rng.random() < 0.5:
            frame.turn(any_axis(), rng.randrange(4))
            frame.apply(Op("cx", tuple(rng.sample(range(qubits), 2))))
        else:
            assert frame.clashes(axis) == expected
