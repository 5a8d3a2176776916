"""18 circuits of 20 to 127 qubits from a checkout of Qiskit/benchpress, as 32 cases, beside Qiskit."""

from scripts.benchmarks.support.sources import UTILITY
from scripts.benchmarks.support.suites import Suite

BESIDE_TORINO = {
    "qft_N032": ["all", "line:32", "grid:6x6"],
    "qft_N100": ["line:100"],
    "qaoa_N30": ["line:30"],
    "qaoa_N100": ["all", "grid:10x10"],
    "square_heisenberg_N100": ["line:100", "grid:10x10"],
    "clifford_20": ["all", "line:20"],
    "clifford_100": ["all", "grid:10x10"],
    "qv_N032": ["grid:6x6"],
}


class Utility(Suite):
    name = "utility"

    def cases(self):
        return [(name, arch) for name in UTILITY for arch in [*BESIDE_TORINO.get(name, []), "torino"]]


if __name__ == "__main__":
    Utility().main(__doc__)
