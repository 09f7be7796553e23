"""OpenQASM 2 and 3. Its standard gates also define those of every other format.

The ``openqasm3`` package would replace only the smaller part of this reader, as it does not evaluate constants, resolve
names or expand anything. It parses a whole file in pure Python, refuses OpenQASM 2, and ties its users to particular
versions of the ANTLR runtime. The tests use it instead, to check that the output is valid.
"""
