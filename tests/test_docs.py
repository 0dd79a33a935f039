"""The examples, the notebook and the code in the docs all run, and the reference is complete."""

import inspect
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from toytree_msc import save
from toytree_msc.cli import main
from toytree_msc.order.strategies import registry
from toytree_msc.plugin import draw_msc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def folder(demo, tmp_path, monkeypatch):
    shutil.copytree(demo, tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_registered", {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_runs_and_links_lead_somewhere(page):
    text, names = page.read_text("utf-8"), {}
    for language, code in BLOCK.findall(text):
        if language == "python":
            exec(code, names)
        for command in re.findall(r"toytree-msc ([^&\n]*)", code) if language == "sh" else ():
            assert main(shlex.split(command)) == 0
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            assert anchor in [
                h.lower().replace(" ", "-") for h in re.findall("^#+ (.*)", path.read_text("utf-8"), re.M)
            ]


def test_the_reference_has_every_option_and_no_other():
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/options.md").read_text("utf-8"), re.MULTILINE)
    real = {*inspect.signature(draw_msc).parameters, *inspect.signature(save).parameters}
    elsewhere = {"self", "genes", "canvas", "path", "effort", "starts", "solver", "strategy_options"}
    assert set(re.findall(r"`(\w+)`", " ".join(rows))) == real - elsewhere


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("examples/gallery.py", {path.name for path in (ROOT / "docs/images").iterdir()}),
        ("docs/draw_results.py", {path.name for path in (ROOT / "docs/results").iterdir()}),
        ("examples/posterior.py", {"summary.csv", "book.pdf", "viewer.html"}),
    ],
)
def test_examples(script, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script, "out"])
    runpy.run_path(str(ROOT / script), run_name="__main__")
    assert expected <= {path.name for path in (tmp_path / "out").iterdir() if path.stat().st_size}


def test_the_notebook_shows_its_figures(tmp_path):
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    notebook = nbformat.read(ROOT / "examples/tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": str(tmp_path)}}).execute()
    for cell in notebook.cells:
        shown = "".join(output.get("data", {}).get("text/html", "") for output in cell.get("outputs", []))
        if cell.cell_type == "code" and ("draw_msc(" in cell.source or "view(" in cell.source):
            assert "msc-genes" in shown, cell.source
