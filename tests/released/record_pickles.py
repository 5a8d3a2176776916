"""Run here with a release on the path and its commit as the argument, it pickles its objects."""

import pickle
import sys
from fractions import Fraction

import zxphase

DEVICES = {
    "d642796": "line:5",
    "67a1134": [(0, 1, 0.01), (1, 2, 0.02), (2, 3, 0.01), (3, 4, 1.0)],
    "6310b46": [(0, 1, 0.01), (1, 2, 0.02), (2, 3, 0.01), (3, 4, 0.03)],
}

if __name__ == "__main__":
    circuit = zxphase.load("input.qasm")
    result = zxphase.optimize(circuit, DEVICES[sys.argv[1]], effort="fast")
    stored = {
        "result": result,
        "qasm": result.to_qasm(),
        "success": getattr(result, "success", None),
        "controlled": zxphase.loads("qreg q[6]; c4x q[0],q[1],q[2],q[3],q[4];"),
        "circuit": circuit,
        "table": zxphase.ParityTable([[1, 0], [1, 1], [0, 1]], [Fraction(1, 4), Fraction(1, 8)]),
        "regions": zxphase.extract_regions(circuit),
    }
    with open(f"{sys.argv[1]}.pickle", "wb") as file:
        pickle.dump(stored, file)
