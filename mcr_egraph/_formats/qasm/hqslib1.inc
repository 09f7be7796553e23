// The gates that Quantinuum's hqslib1.inc has besides the standard ones.

gate Rz(v) a { rz(v) a; }
gate U1q(v, f) a { rz(-f) a; rx(v) a; rz(f) a; }
gate ZZ a, b { rzz(pi/2) a, b; }
gate RZZ(v) a, b { rzz(v) a, b; }
gate Rxxyyzz(u, v, w) a, b { rxx(u) a, b; ryy(v) a, b; rzz(w) a, b; }
