// Exported by qiskit 2.6.3
OPENQASM 2.0;
include "qelib1.inc";
gate mcphase(param0) q0,q1 { cp(-0.36590630448384576) q0,q1; }
gate mcphase_139926915291216(param0) q0,q1 { cp(-pi/2) q0,q1; }
gate mcphase_139926915291408(param0) q0,q1 { cp(-pi/4) q0,q1; }
gate ccu(param0,param1,param2,param3) q0,q1,q2 { mcphase(-0.36590630448384576) q0,q1; mcphase_139926915291216(-pi/2) q0,q1; mcphase_139926915291408(-pi/4) q0,q2; ccx q0,q1,q2; cu(3*pi/8,0,pi/2,0) q0,q2; ccx q0,q1,q2; cu(-3*pi/8,-pi/4,0,0) q0,q2; }
gate ccu_o2(param0,param1,param2,param3) q0,q1,q2 { x q0; ccu(-3*pi/4,-pi/4,-3*pi/4,-0.36590630448384576) q0,q1,q2; x q0; }
gate xx_minus_yy(param0,param1) q0,q1 { rz(-param1) q1; sdg q0; sx q0; s q0; s q1; cx q0,q1; ry(0.5*param0) q0; ry((-0.5)*param0) q1; cx q0,q1; sdg q1; sdg q0; sxdg q0; s q0; rz(param1) q1; }
gate rzx(param0) q0,q1 { h q1; cx q0,q1; rz(param0) q1; cx q0,q1; h q1; }
gate rcccx q0,q1,q2,q3 { h q3; t q3; cx q2,q3; tdg q3; h q3; cx q0,q3; t q3; cx q1,q3; tdg q3; cx q0,q3; t q3; cx q1,q3; tdg q3; h q3; t q3; cx q2,q3; tdg q3; h q3; }
gate mcphase_139926914836560(param0) q0,q1 { cp(pi/4) q0,q1; }
gate mcphase_139926914617744(param0) q0,q1 { cp(-pi/4) q0,q1; }
gate mcphase_139926915291728(param0) q0,q1 { cp(pi/4) q0,q1; }
gate ccs q0,q1,q2 { mcphase_139926914836560(pi/4) q0,q1; ccx q0,q1,q2; mcphase_139926914617744(-pi/4) q0,q2; ccx q0,q1,q2; mcphase_139926915291728(pi/4) q0,q2; }
gate ccs_o2 q0,q1,q2 { x q0; ccs q0,q1,q2; x q0; }
gate ccrz(param0) q0,q1,q2 { crz(0.13499990991145827) q0,q2; ccx q0,q1,q2; crz(-0.13499990991145827) q0,q2; ccx q0,q1,q2; }
gate ccrz_o2(param0) q0,q1,q2 { x q0; ccrz(0.26999981982291654) q0,q1,q2; x q0; }
gate dcx q0,q1 { cx q0,q1; cx q1,q0; }
qreg q[4];
rccx q[3],q[1],q[0];
y q[0];
rx(-4.325060718966532) q[3];
cx q[3],q[0];
ccu_o2(-3*pi/4,-pi/4,-3*pi/4,-0.36590630448384576) q[0],q[2],q[1];
xx_minus_yy(-0.32856611186866935,pi) q[2],q[3];
rzx(pi/2) q[3],q[2];
rcccx q[2],q[0],q[1],q[3];
cy q[2],q[0];
rzz(-3*pi/4) q[1],q[3];
h q[0];
ccs_o2 q[1],q[0],q[2];
ccrz_o2(0.26999981982291654) q[0],q[2],q[3];
u(0.9413838265086998,-pi,-1.04133635246456) q[2];
dcx q[1],q[0];
cu3(-3*pi/4,pi/4,-pi/2) q[0],q[2];
