OPENQASM 2.0;
include "qelib1.inc";
// Teleportation from qubit 0 to qubit 2
qreg q[3];
creg sign[1];
creg flip[1];
ry(0.7) q[0];
h q[1];
cx q[1],q[2];
cx q[0],q[1];
h q[0];
measure q[0] -> sign[0];
measure q[1] -> flip[0];
if(flip==1) x q[2];
if(sign==1) z q[2];
