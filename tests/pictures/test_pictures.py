from xml.etree import ElementTree

import pytest
from oracles import PAIRS

from mcr_egraph import PBC, InputError, draw_egraph, draw_history, draw_pbc, draw_rewrite, optimize


def texts(picture):
    return [element.text for element in ElementTree.fromstring(picture._repr_svg_()).findall("{*}text")]


def test_layers_show_each_rotation():
    picture = draw_pbc(PBC.from_paulis(["XX", "-YY", "ZI"], [0.5, 0.5, 0.25]), marked=[2])
    assert texts(picture)[1:] == ["q0", "q1", "L0", "X", "X", "+0.5", "Y", "Y", "−0.5", "L1", "Z", "+0.25"]
    assert picture.svg.count('stroke-width="3"') == 1


def test_a_rewrite_is_marked_before_and_after():
    result = optimize(PBC.from_paulis(PAIRS))
    picture = draw_rewrite(result)
    assert {"before standard-mcr-minus", "after"} <= set(texts(picture))
    assert picture.svg.count('stroke-width="3"') == 8
    boxes = ElementTree.fromstring(picture.svg).findall("{*}rect[@stroke-width='3']")
    first, _, second, *_ = fills = [box.get("fill") for box in boxes]
    assert first != second and fills == [first] * 2 + [second] * 4 + [first] * 2
    with pytest.raises(InputError, match="no step 99"):
        draw_rewrite(result, 99)
    assert texts(draw_history(result))[0] == "T-count: 8 → 0"
    assert result._repr_svg_() == draw_history(result).svg


def test_an_e_graph_grows_with_the_rules():
    window = PBC.from_paulis(PAIRS[:4])
    assert texts(draw_egraph(window, without=["mcr"]))[0] == "8 e-nodes in 7 classes, by commute"
    assert texts(draw_egraph(window))[0] == "16 e-nodes in 12 classes, by commute, standard-mcr-minus"


@pytest.mark.parametrize("kind", ["layers", "rewrite", "egraph", "history"])
def test_the_command_writes_svg(command, tmp_path, kind):
    PBC.from_paulis(["XX", "YY", "XY", "YX", "-XX"]).write(tmp_path / "five.qasm")
    assert command("draw", kind, tmp_path / "five.qasm", "-o", tmp_path / "a.svg")[0] == 0
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
