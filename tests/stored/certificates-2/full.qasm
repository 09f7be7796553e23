OPENQASM 3.0;
include "stdgates.inc";
qubit[4] q;
ctrl(3) @ x q[0], q[1], q[2], q[3];
ccx q[3], q[0], q[1];
negctrl @ ctrl(2) @ x q[1], q[2], q[3], q[0];
ctrl(3) @ z q[0], q[1], q[2], q[3];
ctrl @ U(pi, 0, pi) q[0], q[1];
