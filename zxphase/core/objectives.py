"""What each objective minimises."""

_DEPTH_POWER = 0.2  # under "balanced", 1% of the gates is worth 5% of the depth
_LAYER_COST_FOR_DEPTH = 10.0
_LAYER_COST_FOR_COUNT = 0.25  # at most: depth only steers among circuits of equal count


def rank(objective: str, gates: int, depth: int) -> tuple[float, int]:
    """A sort key from the two-qubit count and depth: the lowest is best."""
    if objective == "balanced":
        return gates * depth**_DEPTH_POWER, gates
    return (depth, gates) if objective == "depth" else (gates, depth)


def layer_cost(objective: str, gates: int, depth: float) -> float:
    """How many gates one more layer is worth, near a circuit of this size."""
    balanced = _DEPTH_POWER * gates / max(depth, 1)
    if objective == "balanced":
        return balanced
    if objective == "depth":
        return max(_LAYER_COST_FOR_DEPTH, 4 * balanced)
    return min(_LAYER_COST_FOR_COUNT, balanced / 8)
