// Exported by cirq-core 1.7.0
// Generated from Cirq v1.7.0

OPENQASM 3.0;
include "stdgates.inc";


// Qubits: [q(0), q(1), q(2), q(3)]
qubit[4] q;


rx(0) q[0];
sx q[3];

// Gate: SWAP**0.5675971780695452
cx q[0],q[1];
ry(pi*-0.5) q[0];
u3(pi*0.5,0,0) q[1];
u3(pi*0.5,0,pi*0.5) q[0];
sx q[1];
cx q[1],q[0];
rx(pi*0.21620141096523) q[1];
ry(pi*0.5) q[0];
cx q[0],q[1];
sxdg q[0];
s q[0];
cx q[1],q[0];
u3(pi*0.5,pi*1.28379858903477,pi*1.0) q[1];
u3(pi*0.5,pi*0.78379858903477,pi*1.0) q[0];
ry(pi*0.5) q[0];
cx q[0],q[1];

rz(pi*-0.27136399487324) q[0];
t q[0];

// Operation: C0H(q(0), q(3))
x q[0];
t q[0];
u3(0,pi*0.5,pi*0.5) q[3];
cx q[0],q[3];
u3(pi*0.25,0,0) q[3];
cx q[0],q[3];
u3(pi*0.25,0,pi*1.0) q[3];
x q[0];
x q[0];
s q[0];
u3(0,pi*1.0,pi*0.5) q[3];
cx q[0],q[3];
u3(pi*0.5,0,pi*1.5) q[3];
cx q[0],q[3];
u3(pi*0.5,0,pi*1.0) q[3];
x q[0];
rz(pi*0.25) q[0];

// Gate: CCZ**0.1667640789100624
rz(pi*0.04169101972752) q[2];
rz(pi*0.04169101972752) q[1];
rz(pi*0.04169101972752) q[0];
cx q[2],q[1];
cx q[1],q[0];
rz(pi*-0.04169101972752) q[1];
rz(pi*0.04169101972752) q[0];
cx q[2],q[1];
cx q[1],q[0];
rz(pi*-0.04169101972752) q[0];
cx q[2],q[1];
cx q[1],q[0];
rz(pi*-0.04169101972752) q[0];
cx q[2],q[1];
cx q[1],q[0];
