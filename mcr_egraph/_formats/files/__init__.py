"""The file formats other than OpenQASM, one module each."""
