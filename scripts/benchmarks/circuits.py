"""Optimize the OpenQASM files of any folder, beside the installed peers. The default folder is circuits/.

Each file runs on each --arch, or else all-to-all and on its smallest square. A table has the columns
`circuit` and `arch`, and other tools' counts. `scripts/benchmark PART` runs another script of
scripts/benchmarks/.
"""

from scripts.benchmarks.support import peers, sources
from scripts.benchmarks.support.suites import Suite


class Folder(Suite):
    seeds = 1

    def cases(self):
        names = [path.stem for folder in self.args.paths for path in sorted(folder.glob("*.qasm"))]
        return [(name, arch) for name in names for arch in self.args.arch or ("all", "square")]

    def chosen(self):
        self.args.paths = self.args.paths or [sources.ROOT / "circuits"]
        if self.args.reference:  # a table's devices may lie beside its folder
            self.args.devices = self.args.devices or self.args.reference.resolve().parents[1] / "devices"
        return super().chosen()

    def live(self, case, path, device):
        pyzx = device.is_complete and peers.pyzx_basic(path)
        return super().live(case, path, device) | ({"pyzx": pyzx} if pyzx else {})

    def compared(self, case, path, device):
        """Here the peers run beside a table too."""
        also = self.live(case, path, device) if self.args.reference and not self.args.no_peers else {}
        return super().compared(case, path, device) | {f"{name} run": size for name, size in also.items()}


if __name__ == "__main__":
    Folder().main(__doc__)
