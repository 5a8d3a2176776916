// Exported by qiskit 2.6.3
OPENQASM 3.0;
include "stdgates.inc";
gate cs _gate_q_0, _gate_q_1 {
  t _gate_q_0;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  t _gate_q_1;
}
gate c3sx _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3 {
  h _gate_q_3;
  cp(pi/8) _gate_q_0, _gate_q_3;
  h _gate_q_3;
  cx _gate_q_0, _gate_q_1;
  h _gate_q_3;
  cp(-pi/8) _gate_q_1, _gate_q_3;
  h _gate_q_3;
  cx _gate_q_0, _gate_q_1;
  h _gate_q_3;
  cp(pi/8) _gate_q_1, _gate_q_3;
  h _gate_q_3;
  cx _gate_q_1, _gate_q_2;
  h _gate_q_3;
  cp(-pi/8) _gate_q_2, _gate_q_3;
  h _gate_q_3;
  cx _gate_q_0, _gate_q_2;
  h _gate_q_3;
  cp(pi/8) _gate_q_2, _gate_q_3;
  h _gate_q_3;
  cx _gate_q_1, _gate_q_2;
  h _gate_q_3;
  cp(-pi/8) _gate_q_2, _gate_q_3;
  h _gate_q_3;
  cx _gate_q_0, _gate_q_2;
  h _gate_q_3;
  cp(pi/8) _gate_q_2, _gate_q_3;
  h _gate_q_3;
}
gate sxdg _gate_q_0 {
  s _gate_q_0;
  h _gate_q_0;
  s _gate_q_0;
}
gate ryy(p0) _gate_q_0, _gate_q_1 {
  sxdg _gate_q_0;
  sxdg _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  rz(p0) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  sx _gate_q_0;
  sx _gate_q_1;
}
gate cu1(p0) _gate_q_0, _gate_q_1 {
  p(0.5*p0) _gate_q_0;
  cx _gate_q_0, _gate_q_1;
  p((-0.5)*p0) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  p(0.5*p0) _gate_q_1;
}
gate cswap_o0 _gate_q_0, _gate_q_1, _gate_q_2 {
  x _gate_q_0;
  cswap _gate_q_0, _gate_q_1, _gate_q_2;
  x _gate_q_0;
}
gate cu2(_gate_p_0, _gate_p_1) _gate_q_0, _gate_q_1 {
  cu(pi/2, 0.6754736820890341, -3*pi/4, 0) _gate_q_0, _gate_q_1;
}
gate cu2_o0(_gate_p_0, _gate_p_1) _gate_q_0, _gate_q_1 {
  x _gate_q_0;
  cu2(0.6754736820890341, -3*pi/4) _gate_q_0, _gate_q_1;
  x _gate_q_0;
}
gate ccz _gate_q_0, _gate_q_1, _gate_q_2 {
  h _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  h _gate_q_2;
}
gate mcphase(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(pi/4) _gate_q_0, _gate_q_1;
}
gate mcphase_0(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(-pi/4) _gate_q_0, _gate_q_1;
}
gate ccsx _gate_q_0, _gate_q_1, _gate_q_2 {
  mcphase(pi/4) _gate_q_0, _gate_q_1;
  s _gate_q_2;
  h _gate_q_2;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  h _gate_q_2;
  sdg _gate_q_2;
  mcphase(pi/4) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  mcphase_0(-pi/4) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  s _gate_q_2;
  h _gate_q_2;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  h _gate_q_2;
  sdg _gate_q_2;
}
gate ccsx_o2 _gate_q_0, _gate_q_1, _gate_q_2 {
  x _gate_q_0;
  ccsx _gate_q_0, _gate_q_1, _gate_q_2;
  x _gate_q_0;
}
gate mcphase_1(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(pi/2) _gate_q_0, _gate_q_1;
}
gate mcphase_2(_gate_p_0) _gate_q_0, _gate_q_1 {
  cp(pi/2) _gate_q_0, _gate_q_1;
}
gate ciswap _gate_q_0, _gate_q_1, _gate_q_2 {
  mcphase_1(pi/2) _gate_q_0, _gate_q_1;
  s _gate_q_1;
  h _gate_q_1;
  t _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
  h _gate_q_1;
  sdg _gate_q_1;
  mcphase_2(pi/2) _gate_q_0, _gate_q_2;
  ccx _gate_q_0, _gate_q_1, _gate_q_2;
  ccx _gate_q_0, _gate_q_2, _gate_q_1;
  s _gate_q_2;
  h _gate_q_2;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  h _gate_q_2;
  sdg _gate_q_2;
}
qubit[4] q;
cs q[2], q[3];
c3sx q[2], q[1], q[3], q[0];
u1(-0.9751273623413712) q[2];
ryy(0.5243333124090632) q[2], q[3];
cu1(-pi/2) q[3], q[2];
cswap_o0 q[2], q[0], q[3];
t q[3];
sxdg q[3];
rz(pi/2) q[1];
ch q[2], q[3];
ccx q[0], q[3], q[1];
cu2_o0(0.6754736820890341, -3*pi/4) q[3], q[2];
ccz q[3], q[1], q[0];
cp(-pi) q[0], q[3];
ccsx_o2 q[2], q[1], q[0];
ciswap q[0], q[3], q[1];
for int _loop_i_2 in [5:-2:1] {
  crx(0.9138811115397377*_loop_i_2) q[0], q[1];
  h q[1];
}
for int _loop_i_3 in {1, 4} {
  crx(0.6535669902031535*_loop_i_3) q[2], q[0];
  h q[1];
}
