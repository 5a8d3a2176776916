"""The stage behind `transpile(..., optimization_method="zxphase")`."""

from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin, PassManagerStagePluginManager


class ZxPhasePlugin(PassManagerStagePlugin):
    """`ZxPhasePass`, then Qiskit's own translation and optimization stages.

    Those two restore the basis and the edges' directions, and resynthesise general two-qubit blocks.
    """

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        # Qiskit imports every installed plugin on each `transpile`, so the optimizer loads only here.
        from zxphase.interop.qiskit_pass import ZxPhasePass

        config = pass_manager_config
        stage = PassManager(
            ZxPhasePass(
                config.coupling_map,
                keep_placement=config.initial_layout is not None or config.layout_method == "trivial",
                effort="fast" if optimization_level in (0, 1) else "default",
                seed=config.seed_transpiler or 0,
            )
        )
        plugins = PassManagerStagePluginManager()
        for name, method in ("translation", config.translation_method), ("optimization", None):
            builtin = plugins.get_passmanager_stage(name, method or "default", config, optimization_level)
            if builtin is not None:
                stage += builtin
        return stage
