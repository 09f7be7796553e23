"""The public types and calls. They stand above everything that they use."""
