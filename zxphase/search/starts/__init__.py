"""The circuits from which the race sets out."""
