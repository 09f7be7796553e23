import itertools

from oracles import HEAD, rotations_matrix, same_circuit, same_matrix

from mcr_egraph import PBC, optimize, verify
from mcr_egraph._passes.transport.landing import Carrier


def test_transport_lands_where_matrices_say():
    block = ["+IX", "+ZX", "+IZ", "+ZZ", "-ZX", "-IX"]
    jumps = 0
    for first, middle in itertools.product(["+IZ", "+IY", "-ZY"], ([], ["+ZI"])):
        paulis = [first, *block[:2], *middle, *block[4:], *block]
        pbc = PBC.from_paulis(paulis)
        start, last, row = Carrier(pbc._packed.rotations, 64, 0).next_jump(pbc._packed.rotations, 0, 100, 10**9)
        if start == 0:
            jumps += 1
            moved = PBC(pbc._packed._replace(rotations=row)).paulis
            assert same_matrix(rotations_matrix(paulis[1 : last + 1] + moved), rotations_matrix(paulis[: last + 1]))
    assert jumps == 6


def test_transport_reaches_maslovs_count():
    ladder = ["ccx c[4],w[2],w[3];", "ccx c[3],w[1],w[2];", "ccx c[2],w[0],w[1];", "ccx c[0],c[1],w[0];"]
    text = f"{HEAD}qreg c[5];qreg w[4];" + "".join((ladder + ladder[2:0:-1]) * 2)
    result = optimize(text, without=["mcr", "todd"], jobs=1)
    assert (optimize(text, strategy="merge").t_count, result.t_count) == (40, 32)
    assert same_circuit(text, result.circuit)
    assert verify(text, result.circuit, certificate=result.certificate)


def test_a_rotation_of_any_angle_jumps():
    text = f"{HEAD}qreg q[5];rz(0.3) q[2];ccx q[0],q[1],q[2];ccx q[2],q[3],q[4];ccx q[0],q[1],q[2];rz(0.4) q[2];"
    result = optimize(text, without=["walk", "todd"], jobs=1)
    assert (optimize(text, strategy="merge").rotation_count, result.rotation_count) == (2, 1)
    assert same_circuit(text, result.circuit)
    assert verify(text, result.circuit, certificate=result.certificate)
