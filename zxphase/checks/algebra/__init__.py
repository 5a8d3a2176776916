"""The checker's own Pauli operators and Cliffords."""
