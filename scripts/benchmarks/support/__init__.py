"""What the benchmarks share: their circuits, their peers, and their options and summaries."""
