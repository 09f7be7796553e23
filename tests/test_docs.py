"""Runs the examples in the docs: `pycon` blocks as doctests, and `console` blocks as commands."""

import doctest
import json
import re
import runpy
import shlex
import shutil

import pytest
from oracles import ROOT

import mcr_egraph
from mcr_egraph.qiskit import MCROptimization

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, command):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for block in blocks(page, "console"):
        line, _, expected = block.partition("\n")
        status, out, _ = command(*shlex.split(line)[2:])
        assert status == 0
        assert doctest.OutputChecker().check_output(expected, out, doctest.ELLIPSIS), out
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed
    for block in blocks(page, "egg"):
        assert block in (ROOT / "examples" / "nest.egg").read_text()
    for block in blocks(page, "text"):
        assert not block.startswith("mcr-egraph pbc") or mcr_egraph.PBC.from_circuit(block).to_text() == block


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for link, anchor in re.findall(r"]\(([^):#]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (link or page.name)
        assert target.exists(), link
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in (re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings), anchor


def test_the_reference_is_that_of_the_docstrings():
    script = runpy.run_path(ROOT / "docs" / "reference.py")
    stored = script["PAGE"].read_text(encoding="utf-8")
    assert script["reference"]() == stored, "to generate it again: python docs/reference.py"
    assert all(f"### `{name}`" in stored for name in mcr_egraph.__all__)


def test_the_notebook_runs_and_shows_what_it_stores():
    def shown(notebook):
        outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", ()))
        return [output.get("text") or (output["data"]["text/plain"], [*output["data"]]) for output in outputs]

    script = runpy.run_path(ROOT / "docs" / "notebook.py")
    stored = json.loads(script["NOTEBOOK"].read_text(encoding="utf-8"))
    assert shown(script["executed"]()) == shown(stored) != [], "to store it again: python docs/notebook.py"


def test_the_version_is_the_same_everywhere():
    assert f"version: {mcr_egraph.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"## {mcr_egraph.__version__}\n" in (ROOT / "docs" / "changes.md").read_text(encoding="utf-8")


def test_the_examples_in_docstrings():
    runner = doctest.DocTestRunner()
    for item in MCROptimization, *(getattr(mcr_egraph, name) for name in mcr_egraph.__all__):
        for example in doctest.DocTestFinder().find(item):
            runner.run(example)
    assert (runner.failures, runner.tries > 20) == (0, True)
