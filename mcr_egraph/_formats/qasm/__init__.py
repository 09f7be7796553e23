"""OpenQASM 2 and 3. Its standard gates also define those of every other format."""
