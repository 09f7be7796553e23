OPENQASM 2.0;
// Multiplies a by b in GF(8), modulo x^3 + x + 1. The product is left in c, which starts as 0.
include "qelib1.inc";
qreg a[3];
qreg b[3];
qreg c[3];
ccx a[1], b[2], c[0];
ccx a[2], b[1], c[0];
ccx a[2], b[2], c[1];
cx c[1], c[2];
cx c[0], c[1];
ccx a[0], b[0], c[0];
ccx a[0], b[1], c[1];
ccx a[0], b[2], c[2];
ccx a[1], b[0], c[1];
ccx a[1], b[1], c[2];
ccx a[2], b[0], c[2];
