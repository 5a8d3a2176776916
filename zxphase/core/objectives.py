"""What each objective minimises."""

DEPTH_POWERS = {"count": 0.02, "balanced": 0.2, "depth": 1.5}
"""Each objective as gates * depth ** power. That defines "balanced", and approximates the other two."""

_LAYER_COST_FOR_DEPTH = 10.0
_LAYER_COST_FOR_COUNT = 0.25  # at most: depth only steers among circuits of equal count


def rank(objective: str, gates: int, depth: int, errors: float | None = None) -> tuple[float, ...]:
    """A sort key from the two-qubit count and depth: the lowest is best.

    Expected `errors`, in any unit, stand for the count under "balanced", and break the others' ties.
    """
    if objective == "balanced":
        return (gates if errors is None else errors) * max(depth, 1) ** DEPTH_POWERS["balanced"], gates
    return (depth, gates, errors or 0) if objective == "depth" else (gates, errors or 0, depth)


def layer_cost(objective: str, gates: float, depth: float) -> float:
    """How many gates one more layer is worth, near a circuit of this size."""
    balanced = DEPTH_POWERS["balanced"] * gates / max(depth, 1)
    if objective == "balanced":
        return balanced
    if objective == "depth":
        return max(_LAYER_COST_FOR_DEPTH, 4 * balanced)
    return min(_LAYER_COST_FOR_COUNT, balanced / 8)
