"""The edits of a step applied, for tests that judge the gates."""

from zxphase.core.chain import applied
from zxphase.devices.device import Device
from zxphase.devices.gate_sets import gate_set_of
from zxphase.output import basis
from zxphase.simplify.kak import shorter_pairs


def after(ops, rounds):
    return applied([ops, *rounds][-1])


def resynthesise_pairs(ops):
    return after(ops, shorter_pairs(ops))


def to_basis(ops, name):
    return after(ops, (edits for _, edits in basis.to_basis(ops, gate_set_of(name, Device("all", 0)))))


def merge_single_qubit_runs(ops):
    return applied(basis.merge_single_qubit_runs(ops))
