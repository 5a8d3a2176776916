// Exported by amazon-braket-sdk 1.127.5
OPENQASM 3.0;
bit[4] b;
qubit[4] q;
i q[0];
i q[1];
i q[2];
i q[3];
inv @ ctrl(3) @ gpi2(-0.8068954109753639) q[2], q[3], q[1], q[0];
inv @ pow(0.3) @ negctrl(2) @ prx(2.356194490192345, -0.04656950400981086) q[2], q[0], q[3];
inv @ pow(0.3) @ xx(-0.06267614116011444) q[2], q[1];
pow(2) @ i q[3];
negctrl(2) @ x q[3], q[0], q[2];
pow(0.5) @ negctrl(2) @ cphaseshift(-0.9237352128883574) q[3], q[0], q[2], q[1];
inv @ pow(3) @ ctrl @ ccnot q[1], q[2], q[0], q[3];
b[0] = measure q[0];
b[1] = measure q[1];
b[2] = measure q[2];
b[3] = measure q[3];
