"""Write the examples in circuits/. Each generator takes a size, for making larger cases too.

Usage: python scripts/make_circuits.py [FOLDER]
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from pathlib import Path
from random import Random

Lines = Iterator[str]


def gate(name: str, *qubits: int) -> str:
    return f"{name} {','.join(f'q[{qubit}]' for qubit in qubits)};"


def qasm(title: str, qubits: int, body: Iterable[str]) -> str:
    return "\n".join(
        ["OPENQASM 2.0;", 'include "qelib1.inc";', f"// {title}", f"qreg q[{qubits}];", *body, ""]
    )


def gadget(qubits: Sequence[int], angle: str) -> Lines:
    """A rotation on the parity of `qubits`, as a ladder of CNOTs."""
    ladder = [gate("cx", *pair) for pair in pairwise(qubits)]
    yield from [*ladder, gate(f"rz({angle})", qubits[-1]), *reversed(ladder)]


def and_ladder(controls: int) -> list[str]:
    """Toffolis that put the AND of all but the last control on qubit `2 * controls - 3`."""
    carriers = [0, *range(controls, 2 * controls - 2)]
    return [gate("ccx", held, step + 1, fresh) for step, (held, fresh) in enumerate(pairwise(carriers))]


def toffoli_ladder(controls: int) -> str:
    target = 2 * controls - 2
    ladder = and_ladder(controls)
    body = [*ladder, gate("ccx", target - 1, controls - 1, target), *reversed(ladder)]
    return qasm(f"NOT on the last qubit with {controls} controls, through clean ancillas", target + 1, body)


def adder(bits: int) -> str:
    """A ripple-carry adder of majority and unmajority blocks."""
    up, down = [], []
    for carry in range(0, 2 * bits, 2):
        b, a = carry + 1, carry + 2
        up += [gate("cx", a, b), gate("cx", a, carry), gate("ccx", carry, b, a)]
        down += [gate("cx", carry, b), gate("cx", a, carry), gate("ccx", carry, b, a)]
    body = [*up, gate("cx", 2 * bits, 2 * bits + 1), *reversed(down)]
    return qasm(
        f"b += a on {bits} bits; the qubits are carry in, b0, a0, b1, a1, ..., carry out", 2 * bits + 2, body
    )


def remainder(polynomial: int, modulus: int) -> int:
    """Over GF(2), with a bit for each coefficient."""
    while polynomial.bit_length() >= modulus.bit_length():
        polynomial ^= modulus << polynomial.bit_length() - modulus.bit_length()
    return polynomial


def irreducible(degree: int) -> int:
    """The first irreducible polynomial with the fewest terms."""
    candidates = sorted(range(2**degree + 1, 2 ** (degree + 1), 2), key=int.bit_count)
    divisors = range(2, 2 ** (degree // 2 + 1))
    return next(found for found in candidates if all(remainder(found, divisor) for divisor in divisors))


def gf2_multiplier(bits: int, modulus: int | None = None) -> str:
    """Schoolbook multiplication, by default modulo `irreducible(bits)`."""
    modulus = modulus or irreducible(bits)
    body = []
    for i in range(bits):
        for j in range(bits):
            powers = [power for power in range(bits) if remainder(1 << i + j, modulus) >> power & 1]
            body += [gate("ccx", i, bits + j, 2 * bits + power) for power in powers]
    terms = [{0: "1", 1: "x"}.get(power, f"x^{power}") for power in range(bits + 1) if modulus >> power & 1]
    return qasm(f"c += a * b in GF(2^{bits}), modulo {' + '.join(reversed(terms))}", 3 * bits, body)


def qft(qubits: int) -> str:
    body = []
    for target in reversed(range(qubits)):
        body.append(gate("h", target))
        body += [gate(f"cu1(pi/{2 ** (target - low)})", low, target) for low in reversed(range(target))]
    return qasm("Quantum Fourier transform, without the closing reversal", qubits, body)


def qaoa(qubits: int, layers: int = 2, seed: int = 0) -> str:
    random = Random(seed)
    edges = [pair for pair in combinations(range(qubits), 2) if random.random() < 0.5]
    body = ["h q;"]
    for _ in range(layers):
        cost, mixer = (f"{random.uniform(0.1, 1.5):.4f}" for _ in range(2))
        body += [line for edge in edges for line in gadget(edge, cost)] + [f"rx({mixer}) q;"]
    body = [f"creg cut[{qubits}];", *body, "measure q -> cut;"]
    return qasm(f"{layers} QAOA layers for the maximum cut of a random graph", qubits, body)


def heisenberg_step(qubits: int) -> str:
    body = []
    for left in [*range(0, qubits, 2), *range(1, qubits, 2)]:
        pair = left, (left + 1) % qubits
        for enter, leave, angle in (("h", "h", "0.2"), ("rx(pi/2)", "rx(-pi/2)", "0.2")):
            body += [*(gate(enter, q) for q in pair), *gadget(pair, angle), *(gate(leave, q) for q in pair)]
        body += gadget(pair, "0.3")
    return qasm("One Trotter step of an XXZ ring in a field", qubits, [*body, "rz(0.1) q;"])


def random_gadgets(qubits: int, gadgets: int, seed: int = 0) -> str:
    random = Random(seed)
    body: list[str] = []
    for parity in random.sample(range(1, 2**qubits), gadgets):
        support = [qubit for qubit in range(qubits) if parity >> qubit & 1]
        body += gadget(support, f"{random.randrange(1, 16, 2)}*pi/8")
    return qasm(f"{gadgets} phase gadgets on distinct random parities", qubits, body)


def grover(bits: int) -> str:
    ladder = and_ladder(bits)
    flip_all_ones = [*ladder, gate("cz", 2 * bits - 3, bits - 1), *reversed(ladder)]
    hadamards, nots = ([gate(name, qubit) for qubit in range(bits)] for name in "hx")
    body = [*hadamards, *flip_all_ones, *hadamards, *nots, *flip_all_ones, *nots, *hadamards]
    return qasm(f"One Grover iteration that seeks all ones on {bits} bits", 2 * bits - 2, body)


def teleportation() -> str:
    body = ["creg sign[1];", "creg flip[1];", gate("ry(0.7)", 0), gate("h", 1)]
    body += [gate("cx", 1, 2), gate("cx", 0, 1), gate("h", 0)]
    body += ["measure q[0] -> sign[0];", "measure q[1] -> flip[0];"]
    body += [f"if(flip==1) {gate('x', 2)}", f"if(sign==1) {gate('z', 2)}"]
    return qasm("Teleportation from qubit 0 to qubit 2", 3, body)


def examples() -> dict[str, str]:
    return {
        "adder_2": adder(2),
        "adder_4": adder(4),
        "gadgets_6": random_gadgets(6, 20),
        "gadgets_9": random_gadgets(9, 40),
        "gf2_mult_3": gf2_multiplier(3),
        "grover_4": grover(4),
        "heisenberg_6": heisenberg_step(6),
        "qaoa_8": qaoa(8),
        "qft_6": qft(6),
        "teleportation": teleportation(),
        "toffoli_ladder_3": toffoli_ladder(3),
        "toffoli_ladder_5": toffoli_ladder(5),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "circuits"
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in examples().items():
        (folder / f"{name}.qasm").write_text(text)
