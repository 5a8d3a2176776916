"""Six circuits as Qiskit's level 3 writes them for `ecr`, `iswap` and `rxx`, optimized again for CNOTs.

The sources are in checkouts of ruadapt/PhasePoly and Qiskit/benchpress. `qiskit` is level 3 on the same
compiled file, and `plain` is zxphase on its source. A file called SOURCE.GATE.qasm is taken as it is.
"""

from scripts.benchmarks.support import peers, sources
from scripts.benchmarks.support.suites import Suite

DEVICES = {
    "UCCSD_N6_H3_jordan_wigner": "line:6",
    "barenco_tof_5": "all",
    "qaoa_n16_p1": "heavy_hex:3",
    "mod_red_21": "square:16",
    "clifford_20": "all",
    "qft_N032": "line:32",
}


class Compiled(Suite):
    name = "compiled"
    defaults = (("effort", "fast"),)

    def cases(self):
        return [
            (f"{name}.{gate}", arch) for name, arch in DEVICES.items() for gate in ("ecr", "iswap", "rxx")
        ]

    def source(self, case):
        return sources.locate(case["circuit"].rpartition(".")[0], self.args.paths)

    def input(self, case):
        if (stored := super().input(case)) or not (source := self.source(case)):
            return stored
        gate, path = case["circuit"].rpartition(".")[2], self.scratch / f"{case['circuit']}.qasm"
        path.write_text(peers.lowered(source, f"{gate},rz,sx,x", level=3))
        return path

    def live(self, case, path, device):
        source = self.source(case)
        plain = {"plain": peers.Size(self.optimize(case, source).after.two_qubit)} if source else {}
        return super().live(case, path, device) | plain


if __name__ == "__main__":
    Compiled().main(__doc__)
