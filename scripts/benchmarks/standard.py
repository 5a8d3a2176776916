"""32 circuits from a checkout of ruadapt/PhasePoly, each on four devices, beside Qiskit and the records.

The devices are `all`, `line`, `square`, and `ibm`: ibmq_singapore, or ibm_rochester for over 20 qubits.
"""

import zxphase
from scripts.benchmarks.support import sources
from scripts.benchmarks.support.peers import Size
from scripts.benchmarks.support.suites import Suite


class Standard(Suite):
    name = "standard"
    seeds = 5

    def cases(self):
        return [(name, arch) for name in sources.STANDARD for arch in ("all", "line", "square", "ibm")]

    def arch(self, case, path):
        if case["arch"] == "ibm":
            return "ibmq_singapore" if zxphase.load(path).qubits <= 20 else "ibm_rochester"
        return super().arch(case, path)

    def compared(self, case, path, device):
        record = case["arch"] == "all" and sources.published("two_qubit").get(case["circuit"])
        records = {"best_published": Size(record)} if record and not self.args.reference else {}
        return super().compared(case, path, device) | records


if __name__ == "__main__":
    Standard().main(__doc__)
