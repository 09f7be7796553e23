OPENQASM 3.0;
include "stdgates.inc";
input int[32] n;
input float[32] v;
qubit[3] q;
bit[3] c;
uint[8] count;
const uint[4] mask = 12;
const float[32] eighth = pi / 4;
const angle[32] third = pi / 3;
angle[4] coarse = 0.3;
def turn(float[32] by, angle[4] step, uint[4] k, qubit a) {
  rz(by) a;
  if (count > k) p(step) a;
  rz(count * step) a;
}
for uint[4] i in [0:1] {
  t q[i];
  c[i + 1] = measure q[i];
  if (c[i + 1]) t q[2];
  count += i;
  rz(n * i * v) q[i];
  t q[i];
}
if (~mask == 3) t q[0];
if (popcount(mask) == 2) { t q[1]; t q[1]; }
p(eighth) q[2];
t q[2];
rz(third) q[1];
rz(-pi / 3) q[1];
rz(coarse) q[0];
turn(pi / 4, pi / 2, 3, q[2]);
