"""Two-qubit gates in a native basis, under the objective "count". Every output is proved from its file too.

With `rzz` there are 17 cases, from checkouts of ruadapt/PhasePoly, Qiskit/benchpress and iqubit-org/phoenix.
In any other basis, each standard circuit runs on its smallest square.
"""

from scripts.benchmarks.support.sources import STANDARD
from scripts.benchmarks.support.suites import Suite

WITH_RZZ = {
    "all": """tof_4 barenco_tof_4 mod5_4 vbe_adder_3 gf2_4_mult UCCSD_N6_H3_jordan_wigner qaoa_n16_p1
        mod_red_21 hwb6 grover_5 max3sat_46""",
    "square": "UCCSD_N6_H3_jordan_wigner qaoa_n16_p1 qaoa_n10_p4 mod_red_21 tof_5 qaoa_N30",
}


class Native(Suite):
    name = "native"
    defaults = (("basis", "rzz,rx,ry,rz"), ("objective", "count"), ("from_files", True))

    def cases(self):
        if "rzz" not in self.args.basis:
            return [(name, "square") for name in STANDARD]
        return [(name, arch) for arch, names in WITH_RZZ.items() for name in names.split()]


if __name__ == "__main__":
    Native().main(__doc__)
