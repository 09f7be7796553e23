// Adds the 3-bit number a into the 4-bit number b, by one controlled increment for each bit of a.
// The carries are computed into w and cleared again.
OPENQASM 2.0;
include "qelib1.inc";
qreg a[3];
qreg b[4];
qreg w[2];
// b += a[0] * 1
ccx a[0], b[0], w[0];
ccx w[0], b[1], w[1];
ccx w[1], b[2], b[3];
cx w[1], b[2];
ccx w[0], b[1], w[1];
cx w[0], b[1];
ccx a[0], b[0], w[0];
cx a[0], b[0];
// b += a[1] * 2
ccx a[1], b[1], w[0];
ccx w[0], b[2], b[3];
cx w[0], b[2];
ccx a[1], b[1], w[0];
cx a[1], b[1];
// b += a[2] * 4
ccx a[2], b[2], b[3];
cx a[2], b[2];
