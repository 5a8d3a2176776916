// Exported by qiskit 2.6.3
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
csx q[3],q[1];
tdg q[1];
