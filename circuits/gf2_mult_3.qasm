OPENQASM 2.0;
include "qelib1.inc";
// c += a * b in GF(2^3), modulo x^3 + x + 1
qreg q[9];
ccx q[0],q[3],q[6];
ccx q[0],q[4],q[7];
ccx q[0],q[5],q[8];
ccx q[1],q[3],q[7];
ccx q[1],q[4],q[8];
ccx q[1],q[5],q[6];
ccx q[1],q[5],q[7];
ccx q[2],q[3],q[8];
ccx q[2],q[4],q[6];
ccx q[2],q[4],q[7];
ccx q[2],q[5],q[7];
ccx q[2],q[5],q[8];
