import numpy as np

from mcr_egraph._pbc.arrays import distinct, enlarged


def test_distinct_items_and_rows():
    assert distinct(np.array([3, 1, 3, 2])).tolist() == [1, 2, 3]
    assert distinct(np.array([[2, 0], [1, 5], [2, 0]])).tolist() == [[1, 5], [2, 0]]
    assert distinct(np.zeros((0, 2), np.int64)).shape == (0, 2)


def test_an_enlarged_array_keeps_its_rows_and_type():
    larger = enlarged(np.array([[1, 2]], np.uint64), 3)
    assert larger.tolist() == [[1, 2], [0, 0], [0, 0]] and larger.dtype == np.uint64
