"""Compiling the kernels that most circuits need on two cores: the windows here, the rest in a helper."""

import subprocess
from contextlib import ExitStack, suppress
from functools import cache
from typing import Any

import numpy as np
from numba.core import event

from zxphase.core.program import Op
from zxphase.costs.model import CostModel
from zxphase.devices.device import Device
from zxphase.output.emit import emit
from zxphase.paulis.axis_form import ITEM
from zxphase.paulis.depth import gate_depth
from zxphase.paulis.schedule import scheduled
from zxphase.routing.place import RoutingTask, quick_routing
from zxphase.runtime.processes import can_spawn, compiling_command
from zxphase.search.windows.walk import Rules, Tuning, walk
from zxphase.simplify.fold import fold
from zxphase.synthesis.cliffords.stretches import long_stretches
from zxphase.terms.blocks import blocks_of
from zxphase.terms.graphs import Graphs
from zxphase.terms.terms import terms_of

_NOTHING = subprocess.DEVNULL
_LINE = Device("line", 3, [(0, 1), (1, 2)])


@cache
def compile_common_kernels(routes: bool) -> None:
    """Compile the windows here, and the rest in a helper.

    It costs nothing once they are on disk. If the helper fails, each is compiled when it is needed.
    """
    with ExitStack() as helpers, event.install_listener("numba:compile", _Helper(routes, helpers)):
        load_windows()


def load_windows() -> None:
    walk(np.zeros(0, ITEM), _LINE, work=0, tuning=Tuning(), rules=Rules.alone(3, 0.0), seed=0)


def load_other_kernels(routes: bool) -> None:
    items, side_table = fold([Op("cx", pair) for pair in ((0, 1), (1, 2), (2, 0))], 3, 0)
    if routes:
        graphs = Graphs(blocks_of(terms_of(items, 3, heaviest=1).terms), 3)
        quick_routing(RoutingTask(graphs, _LINE, None, CostModel("count", _LINE)))
    long_stretches(np.tile(items, 6), 3)
    emit(scheduled(items, 3), side_table)
    gate_depth(items, 3)


class _Helper(event.Listener):
    """Starts when Numba first compiles. `helpers` waits for it, or ends it after an interruption."""

    def __init__(self, routes: bool, helpers: ExitStack) -> None:
        self._routes, self._helpers, self._may_start = routes, helpers, can_spawn()
        self._process: Any = None

    def on_start(self, _: Any) -> None:
        if self._may_start:
            self._may_start = False
            command = compiling_command(__name__, f"load_other_kernels({self._routes})")
            with suppress(OSError):
                self._process = subprocess.Popen(command, stdin=_NOTHING, stdout=_NOTHING, stderr=_NOTHING)
                self._helpers.push(self._end)

    def on_end(self, _: Any) -> None:
        pass

    def _end(self, error: Any, *_: Any) -> None:
        if error:
            self._process.kill()
        self._process.wait()
