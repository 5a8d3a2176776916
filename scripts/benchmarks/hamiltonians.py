"""12 Trotter and UCCSD circuits from a checkout of iqubit-org/phoenix, all-to-all and on Torino.

Qiskit runs on each circuit, and as `qiskit_mcts` on its own Pauli network for the same strings.
"""

from scripts.benchmarks.support import peers, sources
from scripts.benchmarks.support.suites import Suite


class Hamiltonians(Suite):
    name = "hamiltonians"

    def __init__(self):
        self.networks = {}

    def cases(self):
        return [(name, arch) for name in sources.HAMILTONIANS for arch in ("all", "torino")]

    def live(self, case, path, device):
        name = case["circuit"]
        if name not in self.networks:
            if not (strings := sources.locate(name, self.args.paths, "json")):
                raise FileNotFoundError(f"the Pauli strings of {name} are not in these folders")
            self.networks[name] = peers.qiskit_pauli_network(strings)
        network = super().live(case, self.networks[name], device)["qiskit"]._replace(seconds=None)
        return super().live(case, path, device) | {"qiskit_mcts": network}


if __name__ == "__main__":
    Hamiltonians().main(__doc__)
