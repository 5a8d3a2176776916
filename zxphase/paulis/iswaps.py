"""How many iSWAPs the gates of the axis form take.

Of a run of gates on one pair, two opposed ones are an iSWAP. Any other is one too, but leaves the qubits
exchanged, and an odd number of those takes one more.
"""

from typing import Any

import numpy as np

from zxphase.paulis.axis_form import BOUNDARY, GATE
from zxphase.runtime.jit import subkernel

RUN = np.dtype(
    [
        ("last", np.int64),  # one more than the index of the wire's latest gate, or 0
        ("axis", np.int64),  # of that gate
        ("later", np.int64),  # a bit for the axis of each rotation that cannot go back before it
        ("is_lone", np.int64),  # whether it opposes none yet
        ("is_odd", np.int64),  # whether the run leaves the qubits exchanged
        ("upright", np.int64),  # for `price_of`: the axis that is Z on the chip now, if it is known
        ("pulses", np.int64),  # and those since the latest gate
    ]
)


@subkernel
def _opposes(run: Any, axis: int) -> bool:
    return axis != run.axis and run.later & ~(1 << axis) == 0


@subkernel
def added_iswaps(item: Any, index: int, runs: Any) -> int:
    """What the next item adds, from -1 to 2. `runs` has a `RUN` for each wire, and one for NOWHERE."""
    here, there = runs[item.qubit], runs[item.other]
    if item.kind == BOUNDARY:
        here.last = 0
    if item.kind != GATE:
        here.later |= (here.later != 0 or item.axis != here.axis) << item.axis
        return 0
    goes_on = here.last == there.last and here.last > 0
    was_odd = goes_on and here.is_odd != 0
    opposes = goes_on and here.is_lone != 0 and _opposes(here, item.axis) and _opposes(there, item.other_axis)
    here.last = there.last = index + 1
    here.later = there.later = 0
    here.is_lone = there.is_lone = not opposes
    here.is_odd = there.is_odd = not was_odd
    here.axis, there.axis = item.axis, item.other_axis
    return 2 - opposes - 2 * was_odd
