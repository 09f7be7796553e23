// Amazon Braket's gates, which its files call without an include.

gate i a { }
gate si a { sdg a; }
gate ti a { tdg a; }
gate v a { sx a; }
gate vi a { sxdg a; }
gate phaseshift(f) a { p(f) a; }
gate prx(v, f) a { rz(-f) a; rx(v) a; rz(f) a; }
gate gpi(f) a { rz(-2*f) a; x a; }
gate gpi2(f) a { prx(pi/2, f) a; }

gate cnot a, b { cx a, b; }
gate cv a, b { csx a, b; }
gate cphaseshift(f) a, b { cp(f) a, b; }
gate cphaseshift00(f) a, b { x a; x b; cp(f) a, b; x a; x b; }
gate cphaseshift01(f) a, b { x a; cp(f) a, b; x a; }
gate cphaseshift10(f) a, b { x b; cp(f) a, b; x b; }
gate xx(v) a, b { rxx(v) a, b; }
gate yy(v) a, b { ryy(v) a, b; }
gate zz(v) a, b { rzz(v) a, b; }
gate xy(v) a, b { rxx(-v/2) a, b; ryy(-v/2) a, b; }
gate pswap(f) a, b { cx a, b; p(f) b; cx b, a; cx a, b; }
gate iswap a, b { pswap(pi/2) a, b; }
gate ecr a, b { s a; sx b; cx a, b; x a; gphase(-pi/4); }
gate ms(f, g, v) a, b { rz(-f) a; rz(-g) b; rxx(v) a, b; rz(f) a; rz(g) b; }
gate ccnot a, b, c { ccx a, b, c; }
