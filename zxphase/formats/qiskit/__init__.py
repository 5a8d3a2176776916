"""Qiskit's circuits."""

from importlib.util import find_spec

from zxphase.errors import MissingExtraError

if find_spec("qiskit") is None:
    raise MissingExtraError('this needs Qiskit: pip install qiskit, or ".[qiskit]" from the zxphase checkout')
