"""Algebra over GF(2). A vector is an integer, and a matrix or a linear map is a list of them."""
