OPENQASM 3.0;
include "stdgates.inc";
input int[32] n;
input float[32] v;
qubit[3] q;
bit[3] c;
const uint[4] mask = 12;
const float[32] eighth = pi / 4;
const angle[32] third = pi / 3;
gphase(3*pi/8);
uint[8] count;
angle[4] coarse;
coarse = 0.3;
c[1] = measure q[0];
if (c[0 + 1]) {
t q[2];
}
count += 0;
rz((((1.0*(n*0)))*v)+pi/2) q[0];
c[2] = measure q[1];
if (c[1 + 1]) {
t q[2];
}
count += 1;
if (~mask == 3) {
t q[0];
}
if (popcount(mask) == 2) {
s q[1];
}
s q[2];
rz((((1.0*(n*1)))*v)+pi/2) q[1];
rz(coarse) q[0];
t q[2];
if (count > 3) {
s q[2];
}
rz(count * angle(pi/2)) q[2];
