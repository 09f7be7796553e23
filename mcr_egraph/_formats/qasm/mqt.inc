// The gates that MQT's files call without a definition, besides the standard ones.

gate r(v, f) a { rz(-f) a; rx(v) a; rz(f) a; }
gate iswap a, b { cx a, b; s b; cx b, a; cx a, b; }
gate iswapdg a, b { cx a, b; sdg b; cx b, a; cx a, b; }
gate dcx a, b { cx a, b; cx b, a; }
gate ecr a, b { s a; sx b; cx a, b; x a; gphase(-pi/4); }
gate rzx(v) a, b { h b; rzz(v) a, b; h b; }
gate xx_plus_yy(v, f) a, b { rz(f) a; rxx(v/2) a, b; ryy(v/2) a, b; rz(-f) a; }
gate xx_minus_yy(v, f) a, b { rz(-f) b; rxx(v/2) a, b; ryy(-v/2) a, b; rz(f) b; }
