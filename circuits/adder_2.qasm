OPENQASM 2.0;
include "qelib1.inc";
// b += a on 2 bits; the qubits are carry in, b0, a0, b1, a1, ..., carry out
qreg q[6];
cx q[2],q[1];
cx q[2],q[0];
ccx q[0],q[1],q[2];
cx q[4],q[3];
cx q[4],q[2];
ccx q[2],q[3],q[4];
cx q[4],q[5];
ccx q[2],q[3],q[4];
cx q[4],q[2];
cx q[2],q[3];
ccx q[0],q[1],q[2];
cx q[2],q[0];
cx q[0],q[1];
