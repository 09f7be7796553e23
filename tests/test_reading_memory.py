import tracemalloc

import pytest

from mcr_egraph import InputError, _files


def test_a_file_is_read_in_about_its_own_memory_and_a_stream_stops_at_the_limit(tmp_path, monkeypatch):
    (path := tmp_path / "long.qasm").write_text(text := "t q;\n" * 10**6)
    tracemalloc.start()
    try:
        assert _files.read_text(path) == text
        assert tracemalloc.get_traced_memory()[1] < 10 * len(text)
    finally:
        tracemalloc.stop()
    monkeypatch.setattr(_files, "MAX_FILE_BYTES", 1 << 22)
    with path.open() as stream, pytest.raises(InputError, match="larger than the limit"):
        monkeypatch.setattr("sys.stdin", stream)
        _files.read_text("-")
