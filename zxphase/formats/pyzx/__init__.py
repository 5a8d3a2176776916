"""PyZX's circuits, graphs and file formats."""
