OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];
h q[0]; h q[1]; cx q[0],q[1]; rz(900.5) q[1]; cx q[0],q[1]; h q[1]; h q[0]; h q[0]; h q[1]; cx q[0],q[1]; rz(1200.25) q[1]; cx q[0],q[1]; h q[1]; h q[0]; sdg q[0]; sdg q[1]; h q[0]; h q[1]; cx q[0],q[1]; rz(2100.75) q[1]; cx q[0],q[1]; h q[1]; h q[0]; s q[0]; s q[1]; sdg q[1]; h q[0]; h q[1]; cx q[0],q[1]; rz(0.3) q[1]; cx q[0],q[1]; h q[1]; h q[0]; s q[1]; sdg q[0]; h q[0]; h q[1]; cx q[0],q[1]; rz(0.3) q[1]; cx q[0],q[1]; h q[1]; h q[0]; s q[0]; h q[0]; h q[1]; cx q[0],q[1]; rz(0.1) q[1]; cx q[0],q[1]; h q[1]; h q[0]; sdg q[0]; sdg q[1]; h q[0]; h q[1]; cx q[0],q[1]; rz(0.1) q[1]; cx q[0],q[1]; h q[1]; h q[0]; s q[0]; s q[1]; rz(0.1) q[0]; rz(0.2) q[0]; rz(-0.3) q[0]; 
rz(pi/3) q[2];
rz(-1.0471975511965976) q[2];
h q[2];
t q[2];
t q[2];
