OPENQASM 2.0;
include "qelib1.inc";
// NOT on the last qubit with 3 controls, through clean ancillas
qreg q[5];
ccx q[0],q[1],q[3];
ccx q[3],q[2],q[4];
ccx q[0],q[1],q[3];
