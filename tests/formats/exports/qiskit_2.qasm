// Exported by qiskit 2.6.3
OPENQASM 2.0;
include "qelib1.inc";
gate cs q0,q1 { t q0; cx q0,q1; tdg q1; cx q0,q1; t q1; }
gate ryy(param0) q0,q1 { sxdg q0; sxdg q1; cx q0,q1; rz(param0) q1; cx q0,q1; sx q0; sx q1; }
gate cswap_o0 q0,q1,q2 { x q0; cswap q0,q1,q2; x q0; }
gate cu2(param0,param1) q0,q1 { cu(pi/2,0.6754736820890341,-3*pi/4,0) q0,q1; }
gate cu2_o0(param0,param1) q0,q1 { x q0; cu2(0.6754736820890341,-3*pi/4) q0,q1; x q0; }
gate ccz q0,q1,q2 { h q2; ccx q0,q1,q2; h q2; }
gate mcphase(param0) q0,q1 { cp(pi/4) q0,q1; }
gate mcphase_139926913444624(param0) q0,q1 { cp(-pi/4) q0,q1; }
gate ccsx q0,q1,q2 { mcphase(pi/4) q0,q1; s q2; h q2; t q2; cx q0,q2; tdg q2; h q2; sdg q2; mcphase(pi/4) q0,q2; ccx q0,q1,q2; mcphase_139926913444624(-pi/4) q0,q2; ccx q0,q1,q2; s q2; h q2; t q2; cx q0,q2; tdg q2; h q2; sdg q2; }
gate ccsx_o2 q0,q1,q2 { x q0; ccsx q0,q1,q2; x q0; }
gate mcphase_139926917841232(param0) q0,q1 { cp(pi/2) q0,q1; }
gate mcphase_139926913342032(param0) q0,q1 { cp(pi/2) q0,q1; }
gate ciswap q0,q1,q2 { mcphase_139926917841232(pi/2) q0,q1; s q1; h q1; t q1; cx q0,q1; tdg q1; h q1; sdg q1; mcphase_139926913342032(pi/2) q0,q2; ccx q0,q1,q2; ccx q0,q2,q1; s q2; h q2; t q2; cx q0,q2; tdg q2; h q2; sdg q2; }
qreg q[4];
cs q[2],q[3];
c3sqrtx q[2],q[1],q[3],q[0];
u1(-0.9751273623413712) q[2];
ryy(0.5243333124090632) q[2],q[3];
cu1(-pi/2) q[3],q[2];
cswap_o0 q[2],q[0],q[3];
t q[3];
sxdg q[3];
rz(pi/2) q[1];
ch q[2],q[3];
ccx q[0],q[3],q[1];
cu2_o0(0.6754736820890341,-3*pi/4) q[3],q[2];
ccz q[3],q[1],q[0];
cp(-pi) q[0],q[3];
ccsx_o2 q[2],q[1],q[0];
ciswap q[0],q[3],q[1];
