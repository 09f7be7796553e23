"""Passes on gates that compute in floats: two-qubit blocks, and angles that differ only by noise."""
