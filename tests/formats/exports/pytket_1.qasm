// Exported by pytket 2.18.5
OPENQASM 2.0;
include "hqslib1.inc";

qreg q[4];
t q[2];
