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
gate csx _gate_q_0, _gate_q_1 {
  h _gate_q_1;
  cs _gate_q_0, _gate_q_1;
  h _gate_q_1;
}
qubit[4] q;
csx q[3], q[1];
tdg q[1];
for int _loop_i_6 in [5:-2:1] {
  crx(0.10474628201641056*_loop_i_6) q[3], q[0];
  h q[3];
}
for int _loop_i_7 in {1, 4} {
  crx(0.6383635452384463*_loop_i_7) q[3], q[2];
  h q[3];
}
