"""The optimization stage: Qiskit's own, and zxphase's beside it."""

from collections.abc import Iterator
from copy import copy
from functools import partial

from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.passes import CommutativeCancellation, Optimize1qGatesDecomposition
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePluginManager

from zxphase.interop.qiskit.choice import BetterStage
from zxphase.interop.qiskit.native import angled_gates, is_discrete, rzz_range
from zxphase.interop.qiskit.unplaced import RestoreUnplaced, remembering
from zxphase.interop.qiskit_pass import ZxPhasePass


def optimization_stage(config: PassManagerConfig, level: int) -> PassManager:
    return PassManager(BetterStage(partial(_rival_stages, config, level), config))


def _rival_stages(config: PassManagerConfig, level: int) -> Iterator[PassManager]:
    target, keep_order = config.target, config.routing_method == "none"

    exact = copy(config)
    exact.approximation_degree = 1.0  # or the choice would reward the larger deviation
    exact.layout_method = "zxphase"  # with any named method, Qiskit does not search for a better place again

    def own_pass(objective: str, effort: str) -> ZxPhasePass:
        return ZxPhasePass(
            config.coupling_map,
            target=target,
            keep_placement=config.initial_layout is not None or config.layout_method == "trivial",
            keep_order=keep_order,
            effort=effort,
            objective=objective,
            seed=config.seed_transpiler or 0,
        )

    def challenger(objective: str) -> PassManager:
        stage = PassManager([] if keep_order else [RestoreUnplaced(own_pass(objective, "fast"))])
        search = own_pass(objective, "fast" if level < 2 else "default")
        # From level 2, Qiskit resynthesises two-qubit blocks in the target's own rotations.
        polish = max(level, 2 if angled_gates(target, 2) else 1)
        search.gives_up = polish == level  # the rest would then repeat the default stage
        stage += search
        return stage + _builtin("translation", config.translation_method, exact, level) + _own(exact, polish)

    yield _own(config, level)
    yield from map(challenger, ("balanced", "count"))


def init_stage(config: PassManagerConfig, level: int) -> PassManager:
    return remembering(_builtin("init", None, config, level))


def _own(config: PassManagerConfig, level: int) -> PassManager:
    """Qiskit's optimization stage, made to keep to the target."""
    if is_discrete(config.target):  # from level 2 it would write general rotations
        cancelling = PassManager([CommutativeCancellation(target=config.target)] if level >= 2 else [])
        translation = _builtin("translation", config.translation_method, config, level)
        return cancelling + translation + _builtin("optimization", None, config, min(level, 1))
    stage = _builtin("optimization", None, config, level)
    if rzz_range(config.target):  # IBM's translation folds the angles into their range
        stage += _builtin("translation", config.translation_method, config, level)
        stage += Optimize1qGatesDecomposition(target=config.target)
    return stage


def _builtin(name: str, method: str | None, config: PassManagerConfig, level: int) -> PassManager:
    stage = PassManagerStagePluginManager().get_passmanager_stage(name, method or "default", config, level)
    return PassManager() if stage is None else stage
