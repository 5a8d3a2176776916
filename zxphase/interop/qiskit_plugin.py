"""The stages that `transpile` knows as "zxphase", and a pass manager built around them.

Qiskit imports every installed plugin on each `transpile`, so the optimizer loads only when it is asked for.
"""

from typing import Any

from qiskit.transpiler import PassManager, PassManagerConfig, StagedPassManager, generate_preset_pass_manager
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin


class ZxPhasePlugin(PassManagerStagePlugin):
    """`ZxPhasePass`, then Qiskit's translation and optimization stages, unless the last alone is better."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from zxphase.interop.qiskit.stages import optimization_stage

        return optimization_stage(
            pass_manager_config, 2 if optimization_level is None else optimization_level
        )


class ZxPhaseInitPlugin(PassManagerStagePlugin):
    """Qiskit's init stage, which also keeps the circuit as it was written for `ZxPhasePlugin`."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from zxphase.interop.qiskit.stages import init_stage

        return init_stage(pass_manager_config, 2 if optimization_level is None else optimization_level)


def generate_pass_manager(
    backend: Any = None,
    optimization_level: int = 3,
    *,
    zero: Any = None,
    outcomes: bool = False,
    observables: Any = None,
    tolerance: float | None = None,
    **options: Any,
) -> StagedPassManager:
    """Qiskit's preset pass manager, in which zxphase gets the circuit as the user wrote it.

    Threads may share it: their runs take turns.

    Args:
        backend: A backend or a `Target`.
        optimization_level, options: As for `qiskit.generate_preset_pass_manager`.
        zero, outcomes, observables: As for `zxphase.optimize`. The global phase is then not kept.
        tolerance: For a Clifford+T target, the distance that the whole circuit may move; 1e-7 by default.
    """
    from zxphase.errors import OptionError
    from zxphase.interop.qiskit.assumptions import Assume
    from zxphase.interop.qiskit.clifford_t import clifford_t_basis, clifford_t_manager
    from zxphase.interop.qiskit.sharing import SharedPassManager
    from zxphase.interop.qiskit.unplaced import remembering, watched
    from zxphase.settings.options import TOLERANCE

    if backend is not None:
        options["backend" if hasattr(backend, "target") else "target"] = backend
    if zero is not None:  # Qiskit's own stages must not assume more
        options.setdefault("qubits_initially_zero", isinstance(zero, str) and zero == "all")
    if basis := clifford_t_basis(options):
        tolerance = TOLERANCE if tolerance is None else tolerance
        manager = clifford_t_manager(basis, tolerance, optimization_level, options)
    elif tolerance is None:
        manager = generate_preset_pass_manager(optimization_level, optimization_method="zxphase", **options)
    else:
        raise OptionError("tolerance needs a Clifford+T target, with h, t or tdg, and cx or cz")
    manager.init = PassManager(Assume(zero, outcomes, observables)) + remembering(manager.init)
    for name in "init", "layout", "routing", "translation", "optimization":
        setattr(manager, name, watched(getattr(manager, name), name))
    stages = {name: getattr(manager, name) for name in manager.expanded_stages}
    return SharedPassManager(manager.stages, **stages)
