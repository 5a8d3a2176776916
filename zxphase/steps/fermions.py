"""The step that compresses stretches of free fermions."""

from collections import Counter

import networkx as nx

from zxphase.core.chain import Chain, Check, Edit
from zxphase.core.program import Op, has_general_angle, relabelled, two_qubit_count
from zxphase.settings.limits import Limits, Tolerance, require
from zxphase.simplify.blocks import Block, Blocks, path_through
from zxphase.simplify.fermions import compressed
from zxphase.steps.job import Job, Rivals


def compress_fermions(chain: Chain, job: Job) -> Chain | Rivals:
    """Give a stretch of free fermions on n qubits at most n(n - 1) CNOTs, however long it is."""
    require(has_general_angle(chain.ops), "there is no general angle")
    job.require_rounding_room()
    if samples := job.samples(chain):
        require(any(map(_lies_on_paths, samples)), "no sample of the circuit lies along a path")
    blocks, spent = Blocks(chain.ops, chain.assumed.zero_qubits(chain.program.qubits)), 0.0
    paths = [block for block in blocks.scan(_extends_a_path) if _may_compress(block)]
    require(paths, "no path has more gates than free fermions need")
    allowance = job.allowance(chain, Tolerance.fermions) / sum(block.gates for block in paths)
    misses = 0
    with job.computing(blocks.gates) as tick:
        for block in sorted(paths, key=lambda block: -block.gates):
            members, path = blocks.members(block), path_through(nx.Graph(block.partners))
            ops = relabelled((chain.ops[index] for index in members), {q: k for k, q in enumerate(path)})
            is_zero = len(block.zero) == len(path) and not job.options.keeps_phase
            parts, distance = compressed(ops, len(path), is_zero, allowance * block.gates, tick)
            if any(isinstance(part, Edit) for part in parts):
                blocks.replace(block, members, [_on(part, path) for part in parts])
                spent, misses = spent + distance, 0
            elif not Limits.block_misses.allows(misses := misses + 1):
                job.cut_short(Limits.block_misses.refusal(misses))
                break
    better = chain.edited(Check.FERMIONS, blocks.edits(), share=spent)
    require(better is not chain, "no stretch of free fermions has more gates than it needs")
    saved = two_qubit_count(chain.ops) - two_qubit_count(better.ops)
    if not Limits.fermion_saving.allows(saved):
        Limits.fermion_share.require(saved / blocks.gates)
    return job.rivals({"free fermions": better, "the stretches as given": chain})


def _lies_on_paths(ops: list[Op]) -> bool:
    pairs = {frozenset(op.qubits) for op in ops if op.needs_edge}
    return max(Counter(qubit for pair in pairs for qubit in pair).values(), default=0) < 3


def _on(part: Op | Edit, qubits: list[int]) -> Op | Edit:
    if isinstance(part, Edit):
        return Edit(relabelled(part.old, qubits), relabelled(part.new, qubits))
    return relabelled([part], qubits)[0]


def _extends_a_path(op: Op, blocks: set[Block], _width: int, _is_zero: bool) -> bool:
    degrees = [
        len(block.partners[qubit]) for block in blocks for qubit in op.qubits if qubit in block.partners
    ]
    return not op.whole and len(degrees) == len(blocks) and max(degrees, default=0) < 2


def _may_compress(block: Block) -> bool:
    size = len(block.partners)
    return size > 2 and block.gates * (4 if len(block.zero) == size else 1) > size * (size - 1)
