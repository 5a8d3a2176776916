"""All that a Qiskit circuit carries comes back or is refused by name. Only Qiskit judges."""

import pickle
import random

import numpy as np
import pytest
import qiskit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit import AncillaRegister, BoxOp, Clbit, ControlFlowOp, Instruction, Parameter, Qubit
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

import zxphase
from tests.interop.snapshots import assert_same_state, outcomes, placed
from zxphase.interop.qiskit_plugin import generate_pass_manager

HAS_ANNOTATIONS = hasattr(qiskit.circuit, "Annotation")


class Mark(qiskit.circuit.Annotation if HAS_ANNOTATIONS else object):
    namespace = "tests.mark"


def add_random(circuit, rng, qubits, count, depth, angles):
    for _ in range(count):
        kind, some = rng.randrange(13), rng.sample(qubits, len(qubits))
        bit = rng.choice(circuit.clbits) if circuit.clbits else None
        if kind < 3 and len(some) > 1:
            rng.choice([circuit.cx, circuit.cz, circuit.ecr])(*some[:2])
        elif kind == 3 and len(some) > 2:
            circuit.ccx(*some[:3])
        elif kind == 4 and len(some) > 1:
            circuit.cz(*some[:2], label=f"gate {rng.random()}")
        elif kind == 5:
            circuit.barrier(*some[:2], label=f"barrier {rng.random()}")
        elif kind in (6, 7) and depth:
            marks = {"annotations": [Mark()]} if HAS_ANNOTATIONS else {}
            with circuit.box(label=f"box {rng.random()}", duration=rng.randrange(99), unit="us", **marks):
                circuit.noop(*(own := some[: rng.randint(1, 4)]))
                add_random(circuit, rng, own, rng.randrange(5), depth - 1, angles)
        elif kind == 8 and bit:
            circuit.measure(some[0], bit) if rng.random() < 0.8 else circuit.reset(some[0])
        elif kind == 9 and bit and depth:
            with (
                circuit.if_test((rng.choice([bit, *circuit.cregs]), 1)),
                circuit.box(label=f"if {rng.random()}"),
            ):
                circuit.ry(1.0, some[:2])
        elif kind == 10 and bit:
            with circuit.if_test((rng.choice([bit, *circuit.cregs]), 0)):
                circuit.cx(*some[:2]) if len(some) > 1 else circuit.h(some[0])
        else:
            rng.choice([circuit.rx, circuit.ry, circuit.rz])(
                rng.choice([*angles, rng.uniform(-9, 9)]), some[0]
            )


def everything(seed):
    rng, a, b = random.Random(seed), Parameter("a"), Parameter("b")
    circuit = QuantumCircuit(QuantumRegister(2, "c"), [Qubit()], AncillaRegister(2, "anc"), name="sweep")
    circuit.metadata, circuit.global_phase = {"point": [seed]}, a + b
    if seed % 2:
        circuit.add_register(bits := ClassicalRegister(2, "q"))
        if seed % 4 == 1:
            circuit.add_bits([Clbit()])
            circuit.add_register(ClassicalRegister(name="shared", bits=[circuit.clbits[2], bits[0]]))
    circuit.add_input("flag", types.Bool())
    circuit.add_stretch("gap")
    circuit.ry(1.1, circuit.qubits)
    add_random(circuit, rng, circuit.qubits, 14, 2, [a, a * b, (a - 1) * b.sin(), np.pi / 4])
    if circuit.clbits:
        circuit.measure(rng.sample(circuit.qubits, circuit.num_clbits), circuit.clbits)
    return circuit


def unboxed(circuit):
    flat = QuantumCircuit(circuit.qubits, circuit.clbits, *circuit.cregs)
    flat._layout = circuit.layout
    for instruction in circuit.data:
        operation = instruction.operation
        if isinstance(operation, BoxOp):
            for inner in unboxed(body := operation.body).data:
                qubits = [instruction.qubits[body.find_bit(bit).index] for bit in inner.qubits]
                clbits = [instruction.clbits[body.find_bit(bit).index] for bit in inner.clbits]
                flat.append(inner.operation, qubits, clbits)
            continue
        if isinstance(operation, ControlFlowOp):
            operation = operation.replace_blocks([unboxed(block) for block in operation.blocks])
        flat.append(operation, instruction.qubits, instruction.clbits)
    return flat


def labelled(circuit):
    found = {}
    for instruction in circuit.data:
        if instruction.label:
            found[instruction.label] = instruction.operation
        for block in getattr(instruction.operation, "blocks", ()):
            found |= labelled(block)
    return found


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("arch", "basis"), [("all", None), ("line:6", None), ("grid:2x3", "ibm-cz")])
def test_a_random_circuit_with_everything(seed, arch, basis):
    circuit = everything(seed)
    output = zxphase.optimize(circuit, arch, effort="fast", basis=basis).to_qiskit()
    for name in "name", "metadata", "clbits", "cregs", "parameters":
        assert getattr(output, name) == getattr(circuit, name)
    assert [*output.iter_vars(), *output.iter_stretches()] == [
        *circuit.iter_vars(),
        *circuit.iter_stretches(),
    ]
    if arch == "all":
        assert (output.qubits, output.qregs, output.layout) == (circuit.qubits, circuit.qregs, None)
    else:
        gaps = (1,) if arch == "line:6" else (1, 3)
        for _, wires in placed(output):
            assert len(wires) == 1 or (max(wires) - min(wires) in gaps and (not basis or {*wires} != {2, 3}))
    circuit, output = (each.assign_parameters([0.4, -1.3]) for each in (circuit, output))
    before, after = labelled(circuit), labelled(output)
    assert before.keys() == after.keys()
    for label, old in before.items():
        new = after[label]
        assert (new.name, new.num_qubits) == (old.name, old.num_qubits)
        if isinstance(old, BoxOp):
            assert (new.duration, new.unit) == (old.duration, old.unit)
            assert len(getattr(new, "annotations", ())) == len(getattr(old, "annotations", ()))
            if not circuit.clbits:
                assert Operator(unboxed(new.body)).equiv(Operator(unboxed(old.body)))
    if circuit.clbits:
        np.testing.assert_allclose(outcomes(unboxed(output)), outcomes(unboxed(circuit)), atol=1e-7)
    else:
        assert_same_state(unboxed(output), unboxed(circuit), phase=False)


def test_a_layer_in_a_box_needs_no_swaps_inside():
    circuit = QuantumCircuit(6)
    for pairs in ((0, 5), (1, 3), (2, 4)), ((0, 3), (1, 2), (4, 5)):
        with circuit.box():
            for pair in pairs:
                circuit.cz(*pair)
    result = zxphase.optimize(circuit, "line:6", effort="fast", basis="ibm-cz")
    output = pickle.loads(pickle.dumps(result)).to_qiskit()
    assert [each.operation.body.count_ops()["cz"] for each in output.data if each.name == "box"] == [3, 3]
    assert zxphase.optimize(circuit, "circle:6", effort="fast").after.two_qubit == 6
    assert qasm2.loads(result.to_qasm()).count_ops()["barrier"] == 4
    for form in output, result.circuit, zxphase.loads(result.to_qasm()):
        assert zxphase.verify(unboxed(circuit), form, arch="line:6").verdict == "equal"


def by_optimize(circuit, **assumed):
    return zxphase.optimize(circuit, "line:3", effort="fast", **assumed).to_qiskit()


def by_plugin(circuit, **assumed):
    options = {"coupling_map": CouplingMap.from_line(3), "seed_transpiler": 0}
    return generate_pass_manager(optimization_level=1, **options, **assumed).run(circuit)


def tangled(*clbits):
    circuit = QuantumCircuit(3, *clbits)
    circuit.ry(1.1, range(3))
    for _ in range(2):
        circuit.ccx(0, 1, 2)
    circuit.cx(0, 2)
    return circuit


@pytest.mark.parametrize("way", [by_optimize, by_plugin])
def test_a_box_on_no_qubits_does_nothing(way):
    circuit = tangled()
    with circuit.box():
        pass
    circuit.cx(1, 2)
    output = way(circuit)
    assert Operator.from_circuit(unboxed(output)).equiv(Operator(unboxed(circuit)))
    assert zxphase.verify(circuit, output).verdict == "equal"


@pytest.mark.parametrize("way", [by_optimize, by_plugin])
@pytest.mark.parametrize("is_local", [False, True])
def test_a_box_keeps_the_stretch_that_times_it(way, is_local):
    circuit = tangled()
    outer = circuit.add_stretch("outer")
    with circuit.box(duration=outer):
        inner = expr.mul(circuit.add_stretch("inner") if is_local else outer, 2)
        if not is_local:
            circuit.add_capture(outer)  # Qiskit 2.0 does not by itself
        with circuit.box(duration=inner):
            circuit.cz(0, 1)
    output = way(circuit)
    (box,) = (each.operation for each in output.data if each.name == "box")
    (nested,) = (each.operation for each in box.body.data if each.name == "box")
    assert (box.duration, nested.duration) == (outer, inner)
    assert output.has_stretch(outer) and box.body.has_stretch(inner.left)
    assert all(map(output.has_stretch, box.body.iter_captured_stretches()))
    assert Operator.from_circuit(unboxed(output)).equiv(Operator(unboxed(circuit)))
    assert zxphase.verify(circuit, output).verdict == "equal"


@pytest.mark.parametrize("way", [by_optimize, by_plugin])
@pytest.mark.parametrize("assumed", [{}, {"outcomes": True}])
def test_a_bare_instruction_measures_and_resets(way, assumed):
    bare, usual = tangled(2), tangled(2)
    for name, qubit, bits in ("measure", 2, [0]), ("barrier", 1, []), ("reset", 0, []), ("measure", 0, [1]):
        bare.append(Instruction(name, 1, len(bits), []), [qubit], bits)
        getattr(usual, name)(qubit, *bits)
        for circuit in bare, usual:
            circuit.cx(2, 0)
    output = way(bare, **assumed)
    np.testing.assert_allclose(outcomes(output), outcomes(usual), atol=1e-7)
    assert zxphase.verify(bare, usual).verdict == "equal"


def test_a_store_into_a_bit_comes_back():
    circuit = QuantumCircuit(2, 3)
    circuit.measure([0, 1], [0, 1])
    circuit.store(circuit.clbits[2], expr.bit_xor(*circuit.clbits[:2]))
    store = (output := zxphase.optimize(circuit, effort="fast").to_qiskit()).data[-1].operation
    assert store.lvalue.var == circuit.clbits[2]
    assert {each.var for each in expr.iter_vars(store.rvalue)} == {*circuit.clbits[:2]}
    assert zxphase.verify(circuit, output).verdict == "equal"
    del output.data[-1]
    assert zxphase.verify(circuit, output).verdict == "different"


@pytest.mark.parametrize(
    ("build", "name"),
    [
        (lambda circuit: circuit.add_var("count", 3), "'store' into 'count'"),
        (lambda circuit: circuit.delay(circuit.add_stretch("gap"), 0), "'delay' by a stretch"),
        (lambda circuit: circuit.delay(Parameter("t"), 0), "'delay' by a stretch, a parameter"),
        (lambda circuit: circuit.append(Instruction("measure", 1, 0, []), [0]), "'measure' is not"),
        (
            lambda circuit: circuit.if_test(
                circuit.add_input("go", types.Bool()), QuantumCircuit(1), [0], []
            ),
            "variable 'go'",
        ),
    ],
)
def test_what_cannot_be_kept_is_named(build, name):
    build(circuit := QuantumCircuit(1))
    with pytest.raises(zxphase.CircuitError, match=name):
        zxphase.optimize(circuit)
