"""What spares the user a wait: stops, the probe and samples. Work is counted here, never timed."""

import threading
from fractions import Fraction

import pytest

import zxphase
from tests.search.support import gadget, problem_of, qft, random_gadgets, starts_of
from zxphase.core.program import Op, Program
from zxphase.devices.specs import resolve_device
from zxphase.routing.swaps import router
from zxphase.search import pieces
from zxphase.search.starts import regions_anywhere, twined
from zxphase.settings.limits import Limits, Skipped
from zxphase.synthesis.paulis import network


@pytest.mark.parametrize(("module", "method"), [(network, "Pauli network"), (router, "commuting terms")])
def test_a_method_under_way_ends_at_its_next_step(monkeypatch, module, method):
    stop, late, advance = threading.Event(), [], module.advance

    def stopping(*arguments):
        late.append(stop.is_set())
        stop.set()
        return advance(*arguments)

    monkeypatch.setattr(module, "advance", stopping)
    ops = random_gadgets(1, 8, 60, [5, 6, 7] if module is network else [2])
    result = zxphase.optimize(Program(8, ops), "all" if module is network else "line:8", stop=stop, jobs=1)
    assert result.verification.verdict == "equal"
    assert late and sum(late) <= 20  # one narrow routing is needed in any case
    assert "the search was stopped" in str(result.explanation) and method in str(result.explanation)


def searched_work(monkeypatch, ops, qubits):
    works, walk = [], pieces.walk
    monkeypatch.setattr(pieces, "walk", lambda *given: (works.append(given[2]), walk(*given))[1])
    result = zxphase.optimize(Program(qubits, ops))
    return sum(works), result


def test_a_circuit_with_nothing_to_gain_gets_a_small_share_of_the_work(monkeypatch):
    turns = [Op("u3", (qubit,), tuple(Fraction(k + qubit, 23) for k in (1, 5, 8))) for qubit in range(4)]
    ops = [op for index in range(12) for op in (*turns, Op("cx", (index % 4, (index + 1) % 4)))]
    thrifty, result = searched_work(monkeypatch, ops, 4)
    assert "gained nothing" in str(result.explanation)
    monkeypatch.setattr(Limits.probe_gain, "most", -1)
    full, same = searched_work(monkeypatch, ops, 4)
    assert thrifty < full / 3 and result.after.two_qubit == same.after.two_qubit


def test_a_tree_of_gates_is_at_its_lower_bound():
    ops = [op for qubit in range(5) for op in (Op("h", (qubit,)), Op("cx", (qubit, qubit + 1)))]
    explanation = zxphase.optimize(Program(6, ops)).explanation
    assert "the only link" in str(explanation)
    assert not any(method.two_qubit for method in explanation.methods)


def test_a_long_circuit_is_sampled_first(monkeypatch):
    monkeypatch.setattr(Limits.sampled_length, "least", 0.4)
    device = resolve_device("all", 20)
    steps = (gadget({q: "XY"[turn % 2], q + 1: "Z"}, 0.3) for turn in range(80) for q in range(19))
    sparse = problem_of([op for step in steps for op in step], device)
    monkeypatch.setattr(Limits.region_density, "least", 0)
    for method in twined, regions_anywhere:
        with pytest.raises(Skipped, match="samples of the circuit"):
            list(method(sparse))
    assert starts_of(twined, problem_of(qft(range(20)) * 8, device))
