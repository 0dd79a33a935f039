"""The public names, their signatures and docstrings, and the stub that shows them to type checkers."""

import ast
import doctest
import inspect
import pydoc
import re
import shutil
import subprocess
import sys
import typing

import pytest
import toytree

import toytree_msc
from tests import stub
from tests.cases import G, S
from tests.picture import Picture
from toytree_msc.plugin import draw_msc


def test_the_public_surface():
    names = "LeafOrder MSCError MSCTree MSCWarning Posterior read register_strategy save simulate strategies"
    assert toytree_msc.__all__ == names.split()
    assert all(getattr(toytree_msc, name).__doc__ for name in toytree_msc.__all__)
    assert issubclass(toytree_msc.MSCError, ValueError)
    assert toytree_msc.MSCTree.draw is toytree_msc.MSCTree.draw_msc


@pytest.mark.parametrize("imports", ["toytree, toytree_msc", "toytree_msc, toytree"])
def test_the_method_is_added_in_either_import_order(imports):
    script = (
        f"import sys, {imports}; print(toytree.tree('(A:1,B:1);').draw_msc()[2].order.species, 'numba' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("('A', 'B') False\n", "")


PUBLIC = {
    "draw_msc": draw_msc,
    **{name: getattr(toytree_msc, name) for name in ("MSCTree", "Posterior", "read", "save", "register_strategy")},
    **{
        f"{kind.__name__}.{name}": member
        for kind in (toytree_msc.MSCTree, toytree_msc.Posterior)
        for name, member in vars(kind).items()
        if inspect.isfunction(member) and not name.startswith("_")
    },
}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_keyword_is_shown_with_its_type_and_explained(name):
    signature, text = inspect.signature(PUBLIC[name]), pydoc.render_doc(PUBLIC[name], renderer=pydoc.plaintext)
    for parameter in signature.parameters.values():
        assert parameter.name == "self" or parameter.annotation is not parameter.empty
        assert parameter.kind is not parameter.VAR_KEYWORD or parameter.name == "strategy_options"
        assert parameter.name == "self" or re.search(rf"\b{parameter.name}\b", inspect.getdoc(PUBLIC[name]))
    assert not re.search(r"\bAny\b", str(signature))
    assert ".md" not in text


@pytest.mark.parametrize("name", [*sorted(PUBLIC.keys() - {"save", "register_strategy"}), "MSCError", "MSCWarning"])
def test_the_example_in_each_docstring_works(name, demo, tmp_path, monkeypatch):
    shutil.copytree(demo, tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(PUBLIC.get(name) or getattr(toytree_msc, name))
    example = doctest.DocTestParser().get_doctest(text, {"toytree_msc": toytree_msc}, name, filename=None, lineno=0)
    result = doctest.DocTestRunner(verbose=False).run(example)
    assert result.attempted > 0
    assert result.failed == 0


def test_the_type_hints_of_a_drawing_can_be_evaluated():
    for function in (draw_msc, toytree_msc.MSCTree.draw_msc):
        result_types = typing.get_args(typing.get_type_hints(function)["return"])
        assert [result_type.__name__ for result_type in result_types] == ["Canvas", "Cartesian", "Mark"]


def test_the_defaults_that_are_shown_are_those_that_are_used():
    tree = toytree.tree(S)
    defaults = {name: parameter.default for name, parameter in inspect.signature(draw_msc).parameters.items()}
    spelt = {name: value for name, value in defaults.items() if name not in ("self", "genes", "strategy_options")}
    assert Picture(tree.draw_msc(G, **spelt)[0]).lines == Picture(tree.draw_msc(G)[0]).lines


def test_the_stub_is_up_to_date():
    pytest.importorskip("ruff")
    written = stub.PATH.read_text("utf-8")
    assert ast.dump(ast.parse(written)) == ast.dump(ast.parse(stub.stub())), "run python -m tests.stub"
    assert not re.search(r"[:>[] ?Any\b", written)


def test_a_type_checker_finds_a_misspelt_choice(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    lines = [
        "from toytree_msc import MSCTree, Posterior, read, save",
        "msc = read('s.nwk', ['g.nwk'], fit='lift', loci=range(2), imap={'A': ['a']})",
        "canvas, axes, mark = msc.draw_msc(style='tubes', node_sizes=('Ne', 5, 15), tip_labels=str.upper)",
        "save(canvas, 'f.png', dpi=mark.order.crossings + len(msc.species.get_tip_labels()))",
        "msc.draw_msc(style='rectangualr')",
        "Posterior('run', burnin=0.1)[-1].order(style='rectangualr')",
        "MSCTree('s.nwk', fit='lifted')",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MYPYPATH", str(stub.PATH.parents[1]))
    report, _, _ = api.run(["script.py", "--follow-imports=silent", "--no-site-packages", "--ignore-missing-imports"])
    assert re.findall(r"script.py:(\d+): error", report) == ["5", "6", "7"]
