// The gates that need no definition in a file, each with the phase that Qiskit gives it.
// The primitives are in primitives.py: h, x, y, cx, cz, p, rz, U, gphase, and mcphase on any number of qubits.

gate id a { }
gate u0(duration) a { }
gate z a { p(pi) a; }
gate s a { p(pi/2) a; }
gate sdg a { p(-pi/2) a; }
gate t a { p(pi/4) a; }
gate tdg a { p(-pi/4) a; }
gate u1(v) a { p(v) a; }
gate phase(v) a { p(v) a; }
gate rx(v) a { h a; rz(v) a; h a; }
gate ry(v) a { U(v, 0, 0) a; }
gate sx a { h a; s a; h a; }
gate sxdg a { h a; sdg a; h a; }
gate u2(f, l) a { U(pi/2, f, l) a; }
gate u3(v, f, l) a { U(v, f, l) a; }
gate u(v, f, l) a { U(v, f, l) a; }

gate CX a, b { cx a, b; }
gate cy a, b { sdg b; cx a, b; s b; }
gate ch a, b { ry(-pi/4) b; cz a, b; ry(pi/4) b; }
gate swap a, b { cx a, b; cx b, a; cx a, b; }
gate rzz(v) a, b { cx a, b; rz(v) b; cx a, b; }
gate rxx(v) a, b { cx a, b; rx(v) a; cx a, b; }
gate ryy(v) a, b { s a; s b; rxx(v) a, b; sdg a; sdg b; }
gate crz(v) a, b { p(v/2) b; cx a, b; p(-v/2) b; cx a, b; }
gate crx(v) a, b { h b; crz(v) a, b; h b; }
gate cry(v) a, b { sdg b; crx(v) a, b; s b; }
gate cp(v) a, b { p(v/2) a; crz(v) a, b; }
gate cu1(v) a, b { cp(v) a, b; }
gate cphase(v) a, b { cp(v) a, b; }
gate cs a, b { cp(pi/2) a, b; }
gate csdg a, b { cp(-pi/2) a, b; }
gate csx a, b { h b; cs a, b; h b; }
gate cu(v, f, l, g) a, b {
  p(g + (f + l)/2) a; p((l - f)/2) b; cx a, b; U(-v/2, 0, -(f + l)/2) b; cx a, b; U(v/2, f, 0) b;
}
gate cu3(v, f, l) a, b { cu(v, f, l, 0) a, b; }

// Seven T gates and six CX gates.
gate ccz a, b, c {
  t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; cx a, c; t a; t b; cx a, b; tdg b; cx a, b;
}
gate ccx a, b, c { h c; ccz a, b, c; h c; }
gate cswap a, b, c { cx c, b; ccx a, b, c; cx c, b; }
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }
gate rc3x a, b, c, d {
  h d; t d; cx c, d; tdg d; h d;
  cx a, d; t d; cx b, d; tdg d; cx a, d; t d; cx b, d; tdg d;
  h d; t d; cx c, d; tdg d; h d;
}

// Without an ancilla these need angles finer than pi/4.
gate c3x a, b, c, d { h d; mcphase(pi) a, b, c, d; h d; }
gate c3sqrtx a, b, c, d { h d; mcphase(pi/2) a, b, c, d; h d; }
gate c4x a, b, c, d, e { h e; mcphase(pi) a, b, c, d, e; h e; }
