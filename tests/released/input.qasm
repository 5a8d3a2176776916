OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[3];
h q[0];
ccx q[0],q[1],q[2];
rz(0.3) q[2];
cx q[2],q[0];
measure q -> c;
