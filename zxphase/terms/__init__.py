"""A circuit as rotations on a few qubits each, which routing and layer synthesis work on."""
