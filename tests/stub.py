"""Write `toytree_msc/__init__.pyi`, which spells the options out for editors and type checkers: python -m tests.stub

The public functions get their keywords only when the package is imported, and such tools read source without running
it. So the stub takes each function's name, decorators and return type from its source, and its parameters and docstring
from the function as it is at run time.
"""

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

OPTION_TYPES = [name for name in vars(types) if name[0].isupper() and not hasattr(typing, name)]
"""The names that `options/types.py` defines. The stub imports them all, and ruff removes those that it does not use."""

HEADER = f"""# Made by `python -m tests.stub` from the options' definitions. Do not edit.
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, overload

import pandas
import toytree

from toytree_msc.errors import MSCError as MSCError, MSCWarning as MSCWarning
from toytree_msc.export.viewer import Viewer
from toytree_msc.options.types import {", ".join(OPTION_TYPES)}
from toytree_msc.order.problem.leaf_order import LeafOrder as LeafOrder
from toytree_msc.order.strategies.registry import register_strategy as register_strategy, strategies as strategies
from toytree_msc.results import Cartesian, Mark

__version__: str
__all__ = {toytree_msc.__all__!r}
"""

SPECIAL_METHODS = ("__init__", "__len__", "__getitem__", "__iter__")
"""The methods with a leading underscore that the stub declares. It leaves out their docstrings."""


class Unquoted(str):
    """Text that a signature prints without quotes, as an annotation is written in source."""

    __repr__ = str.__str__


def stub():
    """Return the text of the stub."""
    text = HEADER
    text += class_stub(toytree_msc.MSCTree, other_members="draw = draw_msc\nstate: int | None\n")
    text += class_stub(toytree_msc.Posterior)
    for function in (toytree_msc.read, toytree_msc.simulate, toytree_msc.save):
        text += function_stub(definition_of(function), function)
    text = run_ruff(["check", "--fix-only", "--unsafe-fixes", "--select", "F401,I,UP039"], text)
    return run_ruff(["format"], text)


def class_stub(cls, other_members=""):
    """Return the declaration of a class with its public methods, followed by the text of `other_members`."""
    definition = definition_of(cls)
    methods = [node for node in definition.body if isinstance(node, ast.FunctionDef)]
    overloaded_names = {method.name for method in methods if "overload" in decorators_of(method)}
    body = f'"""{inspect.getdoc(cls)}\n"""\n'
    for method in methods:
        is_public = method.name in SPECIAL_METHODS or not method.name.startswith("_")
        implements_overloads = method.name in overloaded_names and not method.decorator_list
        if is_public and not implements_overloads:
            body += function_stub(method, getattr(cls, method.name))
    bases = ", ".join(ast.unparse(base) for base in definition.bases)
    return f"class {cls.__name__}({bases}):\n{textwrap.indent(body + other_members, '    ')}"


def function_stub(definition, function):
    """Return the declaration of a function, from its `definition` in the source and the `function` at run time."""
    parameters = ast.unparse(definition.args)
    decorator_lines = ""
    for decorator in decorators_of(definition):
        if decorator.startswith("accepts"):
            parameters = parameters_at_run_time(function)
        else:
            decorator_lines += f"@{decorator.removeprefix('cached_')}\n"  # a cached_property is declared as a property
    docstring = inspect.getdoc(function)
    if not docstring or "overload" in decorators_of(definition) or definition.name in SPECIAL_METHODS:
        body = "..."
    else:
        body = f'"""{docstring}\n"""'
    first_line = f"def {definition.name}({parameters}) -> {ast.unparse(definition.returns)}:"
    return f"{decorator_lines}{first_line}\n{textwrap.indent(body, '    ')}\n"


def parameters_at_run_time(function):
    """Return the parameters that `accepts` gave a function, as the text between the parentheses of a `def`."""
    parameters = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.annotation is parameter.empty:
            parameters.append(parameter)
        else:
            parameters.append(parameter.replace(annotation=Unquoted(parameter.annotation)))
    return str(inspect.Signature(parameters)).removeprefix("(").removesuffix(")")


def definition_of(class_or_function):
    """Return the syntax tree of a class or function."""
    return ast.parse(inspect.getsource(class_or_function)).body[0]


def decorators_of(definition):
    """Return the source text of each decorator of a definition, without the @."""
    return [ast.unparse(decorator) for decorator in definition.decorator_list]


def run_ruff(arguments, text):
    """Return the text of a stub as ruff rewrites it, when it is run with these arguments."""
    command = [sys.executable, "-m", "ruff", *arguments, "-q", "--stdin-filename", "stub.pyi", "--line-length", "120"]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout


if __name__ == "__main__":
    PATH.write_text(stub(), "utf-8")
