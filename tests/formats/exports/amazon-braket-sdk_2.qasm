// Exported by amazon-braket-sdk 1.127.5
OPENQASM 3.0;
bit[4] b;
qubit[4] q;
i q[0];
i q[1];
i q[2];
i q[3];
ecr q[2], q[1];
prx(-2.2808723764726775, -0.2927887318721947) q[2];
cy q[0], q[3];
cswap q[0], q[3], q[1];
rx(0.4288127374545121) q[0];
gpi2(-3.141592653589793) q[3];
h q[2];
b[0] = measure q[0];
b[1] = measure q[1];
b[2] = measure q[2];
b[3] = measure q[3];
