OPENQASM 2.0;
include "qelib1.inc";
// zxphase/1 initial_layout: [0, 1]
// zxphase/1 final_layout: [0, 1]
// zxphase/1 names: {"t_": "t", "h_": "h"}
qreg h_[2];
creg t_[2];
h h_[0];
cx h_[0],h_[1];
measure h_[0] -> t_[0];
measure h_[1] -> t_[1];
