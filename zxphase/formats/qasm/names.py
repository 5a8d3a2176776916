"""The names that OpenQASM and its standard libraries take."""

from zxphase.core.gates import STANDARD_GATES


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


KEYWORDS_2 = _words(
    "OPENQASM U CX barrier creg gate if include measure opaque qreg reset pi sin cos tan exp ln sqrt"
)
KEYWORDS_3 = _words(
    "angle array bit bool box break cal case complex const continue ctrl def defcal defcalgrammar default "
    "delay duration durationof else end extern false float for gphase im in input int inv let mutable "
    "negctrl nop output pow pragma qubit readonly return stretch switch true uint void while tau τ π euler "
    "\u2107"
)
QELIB1_GATES = _words("u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz cu1 cu3")
"""The gates of the original qelib1.inc, which is all that a strict reader knows."""

LEGACY_GATES = STANDARD_GATES.keys() - {"ccz", "phase", "cphase"}
"""Qiskit's legacy set. These keep their meaning where a file declares them `opaque`."""
