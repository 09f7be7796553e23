OPENQASM 3.0;
include "stdgates.inc";
input float[64] a;
qubit[6] q;
bit[2] c;
t q[0];
t q[0];
rz(a) q[0];
rz(pi/4) q[1];
t q[1];
ctrl(3) @ x q[0],q[1],q[2],q[3];
negctrl @ ctrl @ x q[0],q[1],q[2];
ctrl @ U(0.1,0.2,0.3) q[0],q[1];
pow(3) @ inv @ t q[0];
c[0] = measure q[0];
if (c[0]) { t q[1]; t q[1]; } else { x q[1]; }
delay[10ns] q[0];
t q[2];
t q[2];
