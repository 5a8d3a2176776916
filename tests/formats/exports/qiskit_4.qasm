// Exported by qiskit 2.6.3
OPENQASM 2.0;
include "qelib1.inc";
gate csdg q0,q1 { tdg q0; cx q0,q1; t q1; cx q0,q1; tdg q1; }
gate r(param0,param1) q0 { u(param0,-(pi/2) + param1,(pi/2) - param1) q0; }
gate ecr q0,q1 { s q0; sx q1; cx q0,q1; x q0; }
gate xx_plus_yy(param0,param1) q0,q1 { rz(param1) q0; sdg q1; sx q1; s q1; s q0; cx q1,q0; ry((-0.5)*param0) q1; ry((-0.5)*param0) q0; cx q1,q0; sdg q0; sdg q1; sxdg q1; s q1; rz(-param1) q0; }
gate crxx(param0) q0,q1,q2 { s q1; h q1; t q1; cx q0,q1; tdg q1; h q1; sdg q1; s q2; h q2; t q2; cx q0,q2; tdg q2; h q2; sdg q2; ccx q0,q1,q2; crz(pi/2) q0,q2; ccx q0,q1,q2; s q1; h q1; t q1; cx q0,q1; tdg q1; h q1; sdg q1; s q2; h q2; t q2; cx q0,q2; tdg q2; h q2; sdg q2; }
gate crxx_o0(param0) q0,q1,q2 { x q0; crxx(pi/2) q0,q1,q2; x q0; }
gate cid q0,q1 { cu(0,0,0,0) q0,q1; }
gate cid_o0 q0,q1 { x q0; cid q0,q1; x q0; }
gate csdg_o0 q0,q1 { x q0; csdg q0,q1; x q0; }
qreg q[4];
p(-3.1022625869709524) q[2];
crx(-pi) q[3],q[2];
csdg q[3],q[2];
r(-0.903831353677143,-1.7418950928765762) q[2];
z q[0];
cz q[0],q[3];
ecr q[1],q[2];
xx_plus_yy(-2.9465680490978627,-2.8923019795972884) q[0],q[1];
ccx q[3],q[1],q[2];
u3(-0.8011993235225978,-2.2808723764726775,-0.2927887318721947) q[1];
crxx_o0(pi/2) q[1],q[2],q[0];
cid_o0 q[0],q[1];
cry(3*pi/4) q[1],q[3];
csdg_o0 q[2],q[3];
cswap q[1],q[3],q[0];
ry(-pi) q[1];
