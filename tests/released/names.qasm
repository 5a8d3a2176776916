OPENQASM 2.0;
qreg h[2];
creg t[2];
U(pi/2,0,pi) h[0];
CX h[0],h[1];
measure h -> t;
