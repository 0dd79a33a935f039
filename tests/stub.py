"""Write `toytree_msc/__init__.pyi`, which spells the options out for editors and type checkers: python -m tests.stub"""

import ast
import inspect
import subprocess
import sys
import textwrap
import typing
from pathlib import Path

import toytree_msc
from toytree_msc.options import types

PATH = Path(toytree_msc.__file__).with_suffix(".pyi")
TYPES = [name for name in vars(types) if name[0].isupper() and not hasattr(typing, name)]
HEAD = f"""# Made by `python -m tests.stub` from the options' definitions. Do not edit.
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, overload

import pandas
import toytree

from toytree_msc.errors import MSCError as MSCError, MSCWarning as MSCWarning
from toytree_msc.export.viewer import Viewer
from toytree_msc.options.types import {", ".join(TYPES)}
from toytree_msc.order.problem.leaf_order import LeafOrder as LeafOrder
from toytree_msc.order.strategies.registry import register_strategy as register_strategy, strategies as strategies

__version__: str
__all__ = {toytree_msc.__all__!r}
"""
SPECIAL = ("__init__", "__len__", "__getitem__", "__iter__")


def declared(node, live):
    """A function's definition without its body, and with the signature and docstring that it has when it runs."""
    decorators = [ast.unparse(each) for each in node.decorator_list]
    arguments = ast.unparse(node.args)
    if any(each.startswith("accepts") for each in decorators):
        parameters = inspect.signature(live).parameters.values()
        bare = [p if p.annotation is p.empty else p.replace(annotation=Source(p.annotation)) for p in parameters]
        arguments = str(inspect.Signature(bare))[1:-1]
    kept = [each.removeprefix("cached_") for each in decorators if not each.startswith("accepts")]
    text = "" if "overload" in kept or node.name in SPECIAL else inspect.getdoc(live)
    body = textwrap.indent(f'"""{text}\n"""' if text else "...", "    ")
    return (
        "".join(f"@{each}\n" for each in kept)
        + f"def {node.name}({arguments}) -> {ast.unparse(node.returns)}:\n{body}\n"
    )


class Source(str):
    __repr__ = str.__str__


def tree_of(thing):
    return ast.parse(inspect.getsource(thing)).body[0]


def class_text(kind, more=""):
    node = tree_of(kind)
    methods = [each for each in node.body if isinstance(each, ast.FunctionDef)]
    overloaded = {each.name for each in methods if "overload" in map(ast.unparse, each.decorator_list)}
    public = [each for each in methods if each.name in SPECIAL or not each.name.startswith("_")]
    parts = [
        declared(each, getattr(kind, each.name))
        for each in public
        if each.decorator_list or each.name not in overloaded
    ]
    body = f'"""{inspect.getdoc(kind)}\n"""\n{"".join(parts)}{more}'
    return f"class {kind.__name__}({', '.join(map(ast.unparse, node.bases))}):\n{textwrap.indent(body, '    ')}"


def stub():
    text = (
        HEAD
        + class_text(toytree_msc.MSCTree, "draw = draw_msc\nstate: int | None\n")
        + class_text(toytree_msc.Posterior)
    )
    text += "".join(declared(tree_of(function), function) for function in (toytree_msc.read, toytree_msc.save))
    for command in (["check", "--fix-only", "--unsafe-fixes", "--select", "F401,I,UP039"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *command, "-q", "--stdin-filename", "stub.pyi", "--line-length", "120"]
        text = subprocess.run(ruff, input=text, capture_output=True, encoding="utf-8", check=True).stdout
    return text


if __name__ == "__main__":
    PATH.write_text(stub(), "utf-8")
