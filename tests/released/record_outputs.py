"""Run here with a release on the path and its commit as the argument, it writes outputs for `verify`."""

import sys
from pathlib import Path

import zxphase

FOLDER = Path(__file__).parent / "outputs"
CASES = {  # the options of `optimize` alone, and those that `verify` needs too
    "general": ({"arch": "line:4", "basis": "ibm"}, {}),
    "controlled": ({"arch": "line:9"}, {"zero": "spare", "outcomes": True}),
}

if __name__ == "__main__":
    for name, (options, assumed) in CASES.items():
        result = zxphase.optimize(FOLDER / f"{name}.qasm", effort="fast", **options, **assumed)
        (FOLDER / f"{name}.{sys.argv[1]}.qasm").write_text(result.to_qasm())
