OPENQASM 3.0;
include "stdgates.inc";
ccx $5,$2,$0;
ccx $2,$5,$1;
