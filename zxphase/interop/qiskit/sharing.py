"""Sharing passes and pass managers between threads. Qiskit keeps a run's layouts on both."""

from copy import copy
from threading import RLock
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.transpiler import StagedPassManager
from qiskit.transpiler.basepasses import BasePass


class Stateless(BasePass):
    """A pass that does each run on a copy of itself, so that the run's properties never stay on it."""

    def execute(self, *args: Any, **kwargs: Any) -> Any:
        return super(Stateless, copy(self)).execute(*args, **kwargs)

    def __call__(self, circuit: QuantumCircuit, property_set: Any = None) -> QuantumCircuit:
        return super().__call__(circuit, copy(self.property_set) if property_set is None else property_set)


class _Turns:
    """Holds a lock that is free in every pickle and deep copy."""

    def __init__(self) -> None:
        self.lock = RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Turns, ()


class SharedPassManager(StagedPassManager):
    """A pass manager whose runs take turns, since Qiskit's passes and the user's may keep state."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._turns = _Turns()

    def run(self, *args: Any, **kwargs: Any) -> Any:
        with self._turns.lock:
            # `len`, indexing and `draw` rebuild the list of passes in place, so a run has its own.
            own = copy(self)
            try:
                return StagedPassManager.run(own, *args, **kwargs)
            finally:
                self.property_set: Any = own.property_set
