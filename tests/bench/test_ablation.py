import csv
from xml.etree import ElementTree

import pytest
from oracles import ROOT

from mcr_egraph import PBC, InputError, ablate, optimize, unoptimize

SIX = ROOT / "examples" / "six.egg"
PAIRS = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
pytestmark = pytest.mark.usefixtures("brief")


def test_each_count_is_that_of_a_run():
    circuits = {"grown": unoptimize(2, rounds=1, seed=1), "pairs": PAIRS}
    ablation = ablate(
        circuits, without=["standard", ["standard", "endpoint"]], always_without="padding", seeds=[4, 7], jobs=1
    )

    def counts(*names):
        options = {"effort": "low", "without": ["padding", *names]}
        return {
            key: tuple(optimize(own, seed=seed, **options).t_count for seed in (4, 7)) for key, own in circuits.items()
        }

    assert ablation.baseline == counts()
    assert ablation.counts == {"standard": counts("standard"), "standard + endpoint": counts("standard", "endpoint")}
    totals = [sum(map(sum, own.values())) / 2 for own in (counts(), counts("standard", "endpoint"))]
    assert ablation.lost["standard + endpoint"] == totals[1] - totals[0] >= 8
    assert str(ablation).splitlines()[0].split()[-2:] == ["grown", "pairs"]
    assert "<table>" in ablation._repr_html_() and "<svg" in ablation._repr_html_()


def test_by_default_everything_in_use_is_left_out_in_turn():
    def nothing(window):
        return None

    options = {"rules": ["standard-mcr-minus"], "seeds": 1, "jobs": 1}
    assert ablate(PAIRS, **options).lost == {"standard-mcr-minus": 8, "mcr": 8}
    names = ablate(PAIRS, effort="default", passes=[nothing], always_without=["flips", "mcr"], **options).lost
    assert set(names) == {"products", "transport", "walk", "todd", "nothing"}


def test_other_angles_count_too():
    ablation = ablate(
        PBC.from_paulis(PAIRS.paulis, [0.3] * 8), without="mcr", always_without="two-qubit-blocks", jobs=1
    )
    assert ablation.lost == {"mcr": 4} and "rotations" in str(ablation)


def test_the_command(command, tmp_path):
    table, plot = tmp_path / "six.csv", tmp_path / "six.svg"
    words = "--rules", SIX, "--without", "six", "--without", "standard,padding", "--seeds", 1, "--jobs", 1
    status, out, _ = command("rules", "ablate", SIX.with_suffix(".pbc"), *words, "-o", table, "-o", plot)
    assert (status, out.splitlines()[2].split()) == (0, ["six", "8", "4.0"])
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [(row["without"], row["six"]) for row in rows] == [
        ("nothing", "4"),
        ("six", "8"),
        ("standard + padding", "4"),
    ]
    assert {"six", "+4.0"} <= {node.text for node in ElementTree.parse(plot).iter()}
    status, _, error = command("rules", "ablate", SIX.with_suffix(".pbc"), "-o", tmp_path / "six.png")
    assert status == 2 and ".csv or as .svg" in error


@pytest.mark.parametrize(
    ("circuits", "options", "cause"),
    [
        ([], {}, "no circuits"),
        ("missing.qasm", {}, "missing.qasm"),
        ([PAIRS, "qreg q[1]; tt q;"], {"without": "mcr"}, "unknown gate"),
        (PAIRS, {"without": "nonsense"}, "no rule is named"),
        (PAIRS, {"without": []}, "nothing to leave out"),
        (PAIRS, {"seeds": 0}, "seeds"),
        (PAIRS, {"seed": 1}, "in place of seed"),
        (PAIRS, {"effort": "max"}, "time limit"),
    ],
)
def test_bad_input(circuits, options, cause):
    with pytest.raises(InputError, match=cause):
        ablate(circuits, jobs=1, **options)
