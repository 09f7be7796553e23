import re

import pytest
from oracles import pbc_matrix, same_matrix

from mcr_egraph import PBC, InputError, check_rules, discover_rules, optimize, parse_rules


def test_mcr_is_found_when_it_is_missing():
    assert not discover_rules(2, 4)
    found = discover_rules(2, 4, without="mcr")
    assert found.names == ["found-1"] and all(check.ok for check in check_rules(found))
    assert re.findall(r"(\d+) unitaries", str(found)) == ["15", "165", "1695", "16710"]
    pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
    result = optimize(pairs, effort="low", rules=parse_rules(str(found)), without="mcr")
    assert result.t_count == 0 and same_matrix(pbc_matrix(pairs), pbc_matrix(result.circuit))
    assert not discover_rules(2, 4, rules=found, without="mcr")


def test_the_command(command, tmp_path):
    status, out, _ = command("rules", "discover", "--length", 4, "--without", "mcr", "-o", tmp_path / "found.egg")
    assert (status, out) == (0, f"wrote {tmp_path / 'found.egg'}: found-1\n")
    assert command("rules", "check", tmp_path / "found.egg")[0] == 0


@pytest.mark.parametrize(("qubits", "length"), [(1, 4), (4, 2), (2, 8), (3, 5), (2, 0), ("2", 4)])
def test_sizes_out_of_reach(qubits, length):
    with pytest.raises(InputError):
        discover_rules(qubits, length)
