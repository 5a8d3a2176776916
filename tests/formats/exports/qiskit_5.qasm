// Exported by qiskit 2.6.3
OPENQASM 3.0;
include "stdgates.inc";
gate csdg _gate_q_0, _gate_q_1 {
  tdg _gate_q_0;
  cx _gate_q_0, _gate_q_1;
  t _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
}
gate r(p0, p1) _gate_q_0 {
  U(p0, -(pi/2) + p1, (pi/2) - p1) _gate_q_0;
}
gate ecr _gate_q_0, _gate_q_1 {
  s _gate_q_0;
  sx _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  x _gate_q_0;
}
gate sxdg _gate_q_0 {
  s _gate_q_0;
  h _gate_q_0;
  s _gate_q_0;
}
gate xx_plus_yy(p0, p1) _gate_q_0, _gate_q_1 {
  rz(p1) _gate_q_0;
  sdg _gate_q_1;
  sx _gate_q_1;
  s _gate_q_1;
  s _gate_q_0;
  cx _gate_q_1, _gate_q_0;
  ry((-0.5)*p0) _gate_q_1;
  ry((-0.5)*p0) _gate_q_0;
  cx _gate_q_1, _gate_q_0;
  sdg _gate_q_0;
  sdg _gate_q_1;
  sxdg _gate_q_1;
  s _gate_q_1;
  rz(-p1) _gate_q_0;
}
gate crxx(_gate_p_0) _gate_q_0, _gate_q_1, _gate_q_2 {
  s _gate_q_1;
  h _gate_q_1;
  t _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
  h _gate_q_1;
  sdg _gate_q_1;
  s _gate_q_2;
  h _gate_q_2;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  h _gate_q_2;
  sdg _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  crz(pi/2) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  s _gate_q_1;
  h _gate_q_1;
  t _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
  h _gate_q_1;
  sdg _gate_q_1;
  s _gate_q_2;
  h _gate_q_2;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  h _gate_q_2;
  sdg _gate_q_2;
}
gate crxx_o0(_gate_p_0) _gate_q_0, _gate_q_1, _gate_q_2 {
  x _gate_q_0;
  crxx(pi/2) _gate_q_0, _gate_q_1, _gate_q_2;
  x _gate_q_0;
}
gate cid _gate_q_0, _gate_q_1 {
  cu(0, 0, 0, 0) _gate_q_0, _gate_q_1;
}
gate cid_o0 _gate_q_0, _gate_q_1 {
  x _gate_q_0;
  cid _gate_q_0, _gate_q_1;
  x _gate_q_0;
}
gate csdg_o0 _gate_q_0, _gate_q_1 {
  x _gate_q_0;
  csdg _gate_q_0, _gate_q_1;
  x _gate_q_0;
}
qubit[4] q;
p(-3.1022625869709524) q[2];
crx(-pi) q[3], q[2];
csdg q[3], q[2];
r(-0.903831353677143, -1.7418950928765762) q[2];
z q[0];
cz q[0], q[3];
ecr q[1], q[2];
xx_plus_yy(-2.9465680490978627, -2.8923019795972884) q[0], q[1];
ccx q[3], q[1], q[2];
u3(-0.8011993235225978, -2.2808723764726775, -0.2927887318721947) q[1];
crxx_o0(pi/2) q[1], q[2], q[0];
cid_o0 q[0], q[1];
cry(3*pi/4) q[1], q[3];
csdg_o0 q[2], q[3];
cswap q[1], q[3], q[0];
ry(-pi) q[1];
for int _loop_i_4 in [5:-2:1] {
  crx(0.11891028655385572*_loop_i_4) q[3], q[1];
  h q[1];
}
for int _loop_i_5 in {1, 4} {
  crx(0.6409972685732053*_loop_i_5) q[1], q[2];
  h q[1];
}
