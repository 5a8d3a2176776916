// Exported by qiskit 2.6.3
OPENQASM 3.0;
include "stdgates.inc";
gate rccx _gate_q_0, _gate_q_1, _gate_q_2 {
  h _gate_q_2;
  t _gate_q_2;
  cx _gate_q_1, _gate_q_2;
  tdg _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  t _gate_q_2;
  cx _gate_q_1, _gate_q_2;
  tdg _gate_q_2;
  h _gate_q_2;
}
gate mcphase(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(-0.36590630448384576) _gate_q_0, _gate_q_1;
}
gate mcphase_0(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(-pi/2) _gate_q_0, _gate_q_1;
}
gate mcphase_1(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(-pi/4) _gate_q_0, _gate_q_1;
}
gate ccu(_gate_p_0, _gate_p_1, _gate_p_2, _gate_p_3) _gate_q_0, _gate_q_1, _gate_q_2 {
  mcphase(-0.36590630448384576) _gate_q_0, _gate_q_1;
  mcphase_0(-pi/2) _gate_q_0, _gate_q_1;
  mcphase_1(-pi/4) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  cu(3*pi/8, 0, pi/2, 0) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  cu(-3*pi/8, -pi/4, 0, 0) _gate_q_0, _gate_q_2;
}
gate ccu_o2(_gate_p_0, _gate_p_1, _gate_p_2, _gate_p_3) _gate_q_0, _gate_q_1, _gate_q_2 {
  x _gate_q_0;
  ccu(-3*pi/4, -pi/4, -3*pi/4, -0.36590630448384576) _gate_q_0, _gate_q_1, _gate_q_2;
  x _gate_q_0;
}
gate sxdg _gate_q_0 {
  s _gate_q_0;
  h _gate_q_0;
  s _gate_q_0;
}
gate xx_minus_yy(p0, p1) _gate_q_0, _gate_q_1 {
  rz(-p1) _gate_q_1;
  sdg _gate_q_0;
  sx _gate_q_0;
  s _gate_q_0;
  s _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  ry(0.5*p0) _gate_q_0;
  ry((-0.5)*p0) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  sdg _gate_q_1;
  sdg _gate_q_0;
  sxdg _gate_q_0;
  s _gate_q_0;
  rz(p1) _gate_q_1;
}
gate rzx(p0) _gate_q_0, _gate_q_1 {
  h _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  rz(p0) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  h _gate_q_1;
}
gate rcccx _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3 {
  h _gate_q_3;
  t _gate_q_3;
  cx _gate_q_2, _gate_q_3;
  tdg _gate_q_3;
  h _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  t _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  tdg _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  t _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  tdg _gate_q_3;
  h _gate_q_3;
  t _gate_q_3;
  cx _gate_q_2, _gate_q_3;
  tdg _gate_q_3;
  h _gate_q_3;
}
gate rzz(p0) _gate_q_0, _gate_q_1 {
  cx _gate_q_0, _gate_q_1;
  rz(p0) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
}
gate mcphase_2(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(pi/4) _gate_q_0, _gate_q_1;
}
gate mcphase_3(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(-pi/4) _gate_q_0, _gate_q_1;
}
gate mcphase_4(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(pi/4) _gate_q_0, _gate_q_1;
}
gate ccs _gate_q_0, _gate_q_1, _gate_q_2 {
  mcphase_2(pi/4) _gate_q_0, _gate_q_1;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  mcphase_3(-pi/4) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  mcphase_4(pi/4) _gate_q_0, _gate_q_2;
}
gate ccs_o2 _gate_q_0, _gate_q_1, _gate_q_2 {
  x _gate_q_0;
  ccs _gate_q_0, _gate_q_1, _gate_q_2;
  x _gate_q_0;
}
gate ccrz(_gate_p_0) _gate_q_0, _gate_q_1, _gate_q_2 {
  crz(0.13499990991145827) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  crz(-0.13499990991145827) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
}
gate ccrz_o2(_gate_p_0) _gate_q_0, _gate_q_1, _gate_q_2 {
  x _gate_q_0;
  ccrz(0.26999981982291654) _gate_q_0, _gate_q_1, _gate_q_2;
  x _gate_q_0;
}
gate dcx _gate_q_0, _gate_q_1 {
  cx _gate_q_0, _gate_q_1;
  cx _gate_q_1, _gate_q_0;
}
gate cu3(p0, p1, p2) _gate_q_0, _gate_q_1 {
  p(0.5*p2 + 0.5*p1) _gate_q_0;
  p(0.5*p2 - 0.5*p1) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  U((-0.5)*p0, 0, (-0.5)*p1 - 0.5*p2) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  U(0.5*p0, p1, 0) _gate_q_1;
}
qubit[4] q;
rccx q[3], q[1], q[0];
y q[0];
rx(-4.325060718966532) q[3];
cx q[3], q[0];
ccu_o2(-3*pi/4, -pi/4, -3*pi/4, -0.36590630448384576) q[0], q[2], q[1];
xx_minus_yy(-0.32856611186866935, pi) q[2], q[3];
rzx(pi/2) q[3], q[2];
rcccx q[2], q[0], q[1], q[3];
cy q[2], q[0];
rzz(-3*pi/4) q[1], q[3];
h q[0];
ccs_o2 q[1], q[0], q[2];
ccrz_o2(0.26999981982291654) q[0], q[2], q[3];
U(0.9413838265086998, -pi, -1.04133635246456) q[2];
dcx q[1], q[0];
cu3(-3*pi/4, pi/4, -pi/2) q[0], q[2];
for int _loop_i_0 in [5:-2:1] {
  crx(0.1582086298273846*_loop_i_0) q[1], q[3];
  h q[2];
}
for int _loop_i_1 in {1, 4} {
  crx(0.11721284387105246*_loop_i_1) q[3], q[2];
  h q[1];
}
