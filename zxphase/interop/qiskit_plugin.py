"""The stage behind `transpile(..., optimization_method="zxphase")`."""

from qiskit.transpiler import CouplingMap, PassManager, PassManagerConfig
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin, PassManagerStagePluginManager


class ZxPhasePlugin(PassManagerStagePlugin):
    """`ZxPhasePass`, then Qiskit's own translation and optimization stages, unless the last alone is better.

    Those two restore the basis and the edges' directions, and resynthesise general two-qubit blocks.
    """

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        # Qiskit imports every installed plugin on each `transpile`, so the optimizer loads only here.
        from zxphase.interop.qiskit.contest import BetterStage
        from zxphase.interop.qiskit_pass import ZxPhasePass

        config = pass_manager_config
        plugins = PassManagerStagePluginManager()

        def builtin(name: str, method: str | None = None) -> PassManager:
            stage = plugins.get_passmanager_stage(name, method or "default", config, optimization_level)
            return PassManager() if stage is None else stage

        challenger = PassManager(
            ZxPhasePass(
                _live_couplers(config),
                keep_placement=config.initial_layout is not None or config.layout_method == "trivial",
                effort="fast" if optimization_level in (0, 1) else "default",
                seed=config.seed_transpiler or 0,
            )
        )
        challenger += builtin("translation", config.translation_method)
        challenger += builtin("optimization")
        return PassManager(BetterStage(builtin("optimization"), challenger, config.target))


def _live_couplers(config: PassManagerConfig) -> CouplingMap | None:
    """The coupling map without the edges on which every gate is sure to fail."""
    target = config.target
    if config.coupling_map is None or target is None:
        return config.coupling_map

    def is_dead(edge: tuple[int, int]) -> bool:
        gates = [target[name][edge] for name in target.operation_names if edge in target[name]]
        return bool(gates) and all(gate is not None and (gate.error or 0) >= 1 for gate in gates)

    return CouplingMap([edge for edge in config.coupling_map.get_edges() if not is_dead(edge)])
