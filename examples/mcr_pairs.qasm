// Rotations by pi/4 about XX, YY, XY and YX, twice: the example of the MCR paper.
// No two on one axis can be commuted together, yet the product is a Clifford.
OPENQASM 2.0;
include "qelib1.inc";
gate xx a, b { h a; h b; cx a, b; t b; cx a, b; h a; h b; }
gate xy a, b { sdg b; xx a, b; s b; }
gate yy a, b { sdg a; xy a, b; s a; }
qreg q[2];
xx q[0], q[1];
yy q[0], q[1];
xy q[0], q[1];
xy q[1], q[0];
xx q[0], q[1];
yy q[0], q[1];
xy q[0], q[1];
xy q[1], q[0];
