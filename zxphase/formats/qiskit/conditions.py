"""Between Qiskit's conditions and the gate list's."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

from zxphase.core.program import Compound, Condition
from zxphase.errors import CircuitError
from zxphase.formats.qasm.conditions import Test, joined, negation

Bits = Mapping[Clbit, tuple[str, int]]
"""The register and index of each of a circuit's bits."""

_READ = {"LOGIC_AND": "&&", "BIT_AND": "&&", "LOGIC_OR": "||", "BIT_OR": "||", "BIT_XOR": "^"}
_WRITE = {"&&": expr.logic_and, "||": expr.logic_or, "^": expr.bit_xor}


def read_condition(condition: Any, bits: Bits, sizes: Mapping[str, int]) -> Test:
    def equals(target: Any, value: int) -> Test:
        places = [bits[bit] for bit in ([target] if isinstance(target, Clbit) else target)]
        if value >> len(places):
            return False
        name = places[0][0]
        if places == [(name, index) for index in range(sizes[name])]:
            return Condition(name, value)
        return joined("&&", [Condition(own, value >> k & 1, index) for k, (own, index) in enumerate(places)])

    def truth(node: Any) -> Test:
        operator = getattr(getattr(node, "op", None), "name", "")
        if isinstance(node, expr.Var) and node.standalone:
            raise CircuitError(
                f"the variable {node.name!r} is not supported here; the transpiler plugin keeps it"
            )
        if isinstance(node, expr.Value):
            return bool(node.value)
        if isinstance(node, expr.Cast):
            return truth(node.operand)
        if isinstance(node, expr.Index) and _is_bits(node.target) and isinstance(node.index, expr.Value):
            return equals(node.target.var[node.index.value], 1)
        if _is_bits(node):
            return equals(node.var, 1) if isinstance(node.var, Clbit) else negation(equals(node.var, 0))
        if operator in ("EQUAL", "NOT_EQUAL"):
            target, value = sorted(map(_uncast, (node.left, node.right)), key=_is_bits, reverse=True)
            if _is_bits(target) and isinstance(value, expr.Value):
                test = equals(target.var, int(value.value))
                return test if operator == "EQUAL" else negation(test)
        elif node.type == types.Bool() and operator in ("LOGIC_NOT", "BIT_NOT"):
            return negation(truth(node.operand))
        elif node.type == types.Bool() and operator in _READ:
            return joined(_READ[operator], [truth(node.left), truth(node.right)])
        raise CircuitError("this condition is not supported: compare bits or registers with constants")

    return equals(condition[0], int(condition[1])) if isinstance(condition, tuple) else truth(condition)


def _is_bits(node: Any) -> bool:
    return isinstance(node, expr.Var) and not node.standalone


def _uncast(node: Any) -> Any:
    """Qiskit widens the narrower side of a comparison, which changes no value."""
    return node.operand if isinstance(node, expr.Cast) and node.implicit else node


def write_condition(condition: Condition | Compound, registers: Mapping[str, Any]) -> Any:
    """Each of the `registers` is Qiskit's, or a list of bits that form none."""
    if isinstance(condition, Condition):
        register = registers[condition.register]
        is_whole = condition.bit is None and isinstance(register, ClassicalRegister)
        return register if is_whole else register[condition.bit or 0], condition.value
    parts = [write_condition(part, registers) for part in condition.parts]
    tests = [_as_expression(*part) if isinstance(part, tuple) else part for part in parts]
    return (
        expr.logic_not(tests[0]) if condition.operator == "!" else reduce(_WRITE[condition.operator], tests)
    )


def write_value(test: Test, registers: Mapping[str, Any]) -> Any:
    """The test as the value of a `store`."""
    value = test if isinstance(test, bool) else write_condition(test, registers)
    return _as_expression(*value) if isinstance(value, tuple) else value


def _as_expression(target: Any, value: int) -> Any:
    return expr.equal(target, bool(value) if isinstance(target, Clbit) else value)
