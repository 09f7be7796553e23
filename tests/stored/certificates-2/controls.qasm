OPENQASM 3.0;
include "stdgates.inc";
qubit[7] q;
ctrl(4) @ x q[0],q[1],q[2],q[3],q[4];
negctrl @ ctrl(3) @ x q[0],q[1],q[2],q[3],q[5];
ctrl(5) @ z q[0],q[1],q[2],q[3],q[4],q[5];
ctrl(2) @ h q[0],q[1],q[2];
