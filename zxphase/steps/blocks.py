"""The step that synthesises blocks from what they do: states on zeros, and matrices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from heapq import nlargest

import networkx as nx
import numpy as np

from zxphase.core.chain import Chain, Check, Edit
from zxphase.core.controlled import as_factors, as_lowered
from zxphase.core.program import Op, distinct, has_general_angle, relabelled, rotation_count, two_qubit_count
from zxphase.routing.placement.paths import spine, tree_along
from zxphase.settings.limits import Effort, Limits, Tolerance, require
from zxphase.simplify.blocks import Block, Blocks, path_through
from zxphase.simplify.kak import shortened_count
from zxphase.steps.job import Job, Rivals
from zxphase.synthesis.matrices.blocks import Replacement, cheapest_start, resynthesised
from zxphase.synthesis.matrices.fitter import Fitter, StalledError, generic_gates
from zxphase.synthesis.matrices.states import state_cost

_WIDTHS = 5, 4, 3


def synthesise_blocks(chain: Chain, job: Job) -> Chain | Rivals:
    """Synthesise the blocks that have more gates than their state or their matrix needs."""
    objects = list(filter(_is_object, chain.ops))
    require(objects or has_general_angle(as_factors(chain.ops)), "there is no general angle")
    job.require_rounding_room()
    is_unitary = chain.assumed.zero is None and "reset" not in {op.name for op in distinct(chain.ops)}
    if is_unitary and not objects and (samples := job.samples(chain)):
        require(any(map(_has_a_dense_block, samples)), "samples of the circuit show no block worth a fit")
    better = _Rewriter(chain, job).run()
    widest = max((len(op.qubits) for op in better.ops if _is_object(op)), default=0)
    if not Limits.matrix_qubits.allows(widest):
        job.cut_short(Limits.matrix_qubits.refusal(widest))
    if chain.assumed.zero is None and any(op.whole and op.whole.kind == "state" for op in objects):
        _advise_zeros(chain, job)
    require(better is not chain, "no block has more gates than it needs")
    if _are_general_states(chain, better):
        return better
    return job.rivals({"blocks synthesised": better, "the blocks as given": chain})


def _has_a_dense_block(ops: list[Op]) -> bool:
    blocks = Blocks(ops, ())
    found = (block for width in _WIDTHS for block in blocks.scan(partial(_is_within, width)))
    long = (block for block in found if len(block.partners) > 2 and _is_long_for_its_width(block))
    return any(_is_dense(blocks, block, _generic(block)) for block in long)


def _is_dense(blocks: Blocks, block: Block, most_gates: int) -> bool:
    """Whether it has enough general angles for its gates, of which only so many count."""
    angles = _general_angles([blocks.ops[index] for index in blocks.members(block)])
    return Limits.block_angles.allows(angles / min(block.gates, most_gates))


def _is_within(width: int, op: Op, _blocks: set[Block], size: int, _is_zero: bool) -> bool:
    return size <= width or (_is_object(op) and size == len(op.qubits) and Limits.matrix_qubits.allows(size))


def _is_long_for_its_width(block: Block) -> bool:
    return Limits.block_gates.allows(block.gates) and Limits.block_share.allows(block.gates / _generic(block))


def _are_general_states(chain: Chain, better: Chain) -> bool:
    """Whether a long circuit of general angles has become states that are far ahead, and need no trial."""
    given = as_lowered(chain.ops)
    return (
        all(link.check == Check.STATES for link in better.links[len(chain.links) :])
        and not Limits.tried_state_gates.allows(gates := two_qubit_count(given))
        and Limits.block_angles.allows(_general_angles(given) / gates)
        and not Limits.state_lead.allows(
            two_qubit_count(as_lowered(better.ops)) / max(shortened_count(given), 1)
        )
    )


def _advise_zeros(chain: Chain, job: Job) -> None:
    """Say so if the circuit is mostly a state that was given by its amplitudes."""
    blocks, saving = Blocks(chain.ops, range(chain.program.qubits)), 0.0
    fitter = Fitter(job.options.tolerance / 100, Effort(job.options.effort).fit_parameters)
    resets = {op.qubits[0] for op in chain.ops if op.name == "reset"}
    for block in blocks.scan(_is_small_start):
        if resets.isdisjoint(block.partners):
            place = {qubit: index for index, qubit in enumerate(sorted(block.partners))}
            ops = relabelled((chain.ops[index] for index in blocks.members(block)), place)
            length, state = cheapest_start(ops, len(place), fitter)
            saving += two_qubit_count(as_lowered(ops[:length])) - state_cost(state[:, 0], fitter)
    if Limits.advised_saving.allows(share := saving / blocks.gates):
        job.explanation.advice.append(
            f"if the qubits start in zero, --zero all saves about {share:.0%} of the two-qubit gates"
        )


def _is_object(op: Op) -> bool:
    """Whether it was given by its amplitudes or its matrix."""
    return bool(op.whole and op.whole.kind)


def _is_small_start(op: Op, _: set[Block], width: int, is_zero: bool) -> bool:
    limit = Limits.object_state_qubits if _is_object(op) and width == len(op.qubits) else Limits.start_qubits
    return is_zero and limit.allows(width)


def _general_angles(ops: list[Op]) -> int:
    return rotation_count(as_factors(ops))


def _generic(block: Block) -> int:
    size = len(block.partners)
    return generic_gates(size, 2 ** (size - len(block.zero)))


def _excess(block: Block) -> int:
    """The gates that it has beyond those of a generic block."""
    return max(0, block.gates - _generic(block)) if len(block.partners) > 2 else 0


class _Rewriter:
    """Goes through the circuit for states, and then for matrices of each width."""

    def __init__(self, chain: Chain, job: Job) -> None:
        self._chain, self._job, self._effort = chain, job, Effort(job.options.effort, job.options.time_limit)
        self._zero = chain.assumed.zero_qubits(chain.program.qubits)
        self._blocks = Blocks(chain.ops, self._zero)
        self._allowance = job.allowance(chain, Tolerance.blocks) / max(self._blocks.gates, 1)  # for each gate
        self._is_discrete = not has_general_angle(as_lowered(chain.ops))
        self._settled: set[int] = set()  # the identities of the new gates
        self._known: dict[object, Replacement | None] = {}  # equal blocks share one synthesis
        self._rng, self._failures, self._fitted = np.random.default_rng(job.options.seed), 0, 0

    def run(self) -> Chain:
        if self._zero or any(op.name == "reset" for op in self._chain.ops):
            starts = self._blocks.scan(_is_small_start)
            self._rewrite([block for block in starts if block.gates >= len(block.partners)])
        # A narrower scan finds nothing where the widest has only short blocks, or ones with few angles.
        blocks, scans = self._blocks, {_WIDTHS[0]: self._scan(_WIDTHS[0])}
        longest = nlargest(int(Limits.block_misses.most), scans[_WIDTHS[0]], key=lambda block: block.gates)
        if any(map(_is_object, blocks.ops)) or any(map(self._is_rich, longest)):
            scans |= {width: self._scan(width, scans[_WIDTHS[0]]) for width in _WIDTHS[1:]}
            order = sorted(_WIDTHS, key=lambda width: -sum(map(_excess, scans[width])))
            # Fits of narrow blocks would hide the structure of the wider ones around them.
            for width, may_fit in [(w, False) for w in _WIDTHS if w > order[0]] + [(w, True) for w in order]:
                found = scans[width] if blocks is self._blocks else self._scan(width)
                self._rewrite(list(filter(self._is_long, found)), may_fit)
        return self._chain

    def _scan(self, width: int, wider: Sequence[Block] = ()) -> list[Block]:
        """Of a circuit that is mostly short blocks, only the longer of the `wider` ones are scanned."""
        admits = partial(_is_within, width)
        long = [block for block in wider if Limits.block_gates.allows(block.gates) or self._is_long(block)]
        if wider and not Limits.long_block_share.allows(
            sum(block.gates for block in long) / self._blocks.gates
        ):
            return [found for block in long for found in self._blocks.scan(admits, block)]
        return self._blocks.scan(admits)

    def _is_rich(self, block: Block) -> bool:
        return Limits.block_gates.allows(block.gates) and _is_dense(self._blocks, block, generic_gates(3, 8))

    def _is_long(self, block: Block) -> bool:
        if len(block.partners) < 3 or any(_is_object(self._chain.ops[index]) for index in block.joints):
            return len(block.partners) > 2
        return _is_long_for_its_width(block)

    def _rewrite(self, found: list[Block], may_fit: bool = True) -> None:
        if not found:
            return
        blocks, spent, uses_zeros, misses = self._blocks, 0.0, False, 0
        with self._job.computing(blocks.gates) as tick:
            for block in sorted(found, key=lambda block: -block.gates):
                has_hope = Limits.block_misses.allows(misses) and (
                    _excess(block) or Limits.block_failures.allows(self._failures)
                )
                if not (has_hope or any(_is_object(blocks.ops[index]) for index in block.joints)):
                    continue
                members = blocks.members(block)
                ops = [blocks.ops[index] for index in members]
                if result := self._replacement(block, ops, may_fit, tick):
                    blocks.replace(
                        block, members, [Edit(ops[: result.length], result.ops), *ops[result.length :]]
                    )
                    self._settled.update(map(id, result.ops))
                    spent, uses_zeros = spent + result.distance, uses_zeros or bool(block.zero)
                misses = 0 if result else misses + 1
        if may_fit and not Limits.block_misses.allows(misses):
            self._job.cut_short(Limits.block_misses.refusal(misses))
        if edits := blocks.edits():
            self._chain = self._chain.edited(
                Check.STATES if uses_zeros else Check.MATRICES, edits, share=spent
            )
            self._blocks = Blocks(self._chain.ops, self._zero, self._settled)

    def _replacement(
        self, block: Block, ops: list[Op], may_fit: bool, tick: Callable[[], None]
    ) -> Replacement | None:
        angles, size = _general_angles(ops), len(block.partners)
        is_wasteful = angles and (_excess(block) or len(block.zero) == size)
        if not (is_wasteful or Limits.block_angles.allows(angles / block.gates) or any(map(_is_object, ops))):
            return None
        if self._job.saves_rotations and angles < 4 * _generic(block) and not any(map(_is_object, ops)):
            return None  # a fit would have more general angles
        most = block.gates if any(op.whole for op in ops) else shortened_count(ops)
        if not (len(block.zero) == size or self._is_long(replace(block, gates=most))):
            return None
        graph, qubits = self._wiring(block)
        borrowed = sorted({qubit for op in as_lowered(ops) for qubit in op.qubits}.difference(qubits))
        place = {qubit: index for index, qubit in enumerate(qubits + borrowed)}
        own, zero = relabelled(ops, place), sorted(place[qubit] for qubit in block.zero)
        graph, allowed = graph and nx.relabel_nodes(graph, place), self._allowance * block.gates
        if (
            key := (tuple(as_factors(own)), may_fit, *zero, graph and frozenset(graph.edges))
        ) not in self._known:
            tick()
            try:
                found = resynthesised(
                    own, size, zero, self._fitter(block, graph, may_fit, tick), most / block.gates
                )
            except StalledError:
                self._job.cut_short(f"the fit of {block.gates} gates on {size} qubits did not converge")
                found = None
            self._known[key] = found if found and found.distance <= allowed else None
            self._failures += may_fit and not self._known[key]
        found = self._known[key]
        if not found or (self._is_discrete and has_general_angle(found.ops)):
            return None  # Clifford+T stays Clifford+T
        if self._job.options.objective == "t" and _general_angles(found.ops) > angles:
            return None  # T gates would only be hidden in general angles
        return found._replace(ops=relabelled(found.ops, qubits))

    def _fitter(
        self, block: Block, graph: nx.Graph | None, may_fit: bool, tick: Callable[[], None]
    ) -> Fitter:
        self._fitted += _generic(block) * (may_fit and _excess(block) > 0)
        effort = self._effort if Limits.fitted_gates.allows(self._fitted) else Effort("fast")
        is_main = Limits.guessed_share.allows(block.gates / self._blocks.gates)
        return Fitter(
            accuracy=self._allowance * block.gates / len(block.partners) / 2,
            most_parameters=effort.fit_parameters,
            graph=graph,
            is_complete=self._job.device.is_complete,
            may_fit=may_fit,
            guesses=effort.block_guesses and effort.block_guesses * is_main,
            rng=self._rng,
            tick=tick,
        )

    def _wiring(self, block: Block) -> tuple[nx.Graph | None, list[int]]:
        """The edges among a block's qubits, if they matter, and the qubits along a path if there is one."""
        device, layout, qubits = self._job.device, self._job.layout, sorted(block.partners)
        if layout and not device.is_complete:
            pairs = [
                (a, b) for a in qubits for b in qubits if a != b and device.has_edge(layout[a], layout[b])
            ]
            graph = nx.compose(nx.empty_graph(qubits), nx.Graph(pairs))
            return graph, path_through(graph)
        if not device.is_complete and len(device.parts[0]) >= len(qubits):
            part = device if len(device.parts[0]) == device.qubits else device.restricted(device.parts[0])
            if len(path := spine(part, len(qubits), leafy=False)) < len(qubits):
                parents = tree_along(part, path, len(qubits), leafy=False)
                qubit_on = dict(zip(parents, qubits, strict=True))
                return nx.Graph(
                    (qubit_on[a], qubit_on[b]) for a, b in parents.items() if b in qubit_on
                ), qubits
        return None, path_through(nx.Graph(block.partners))
