"""Give a public function the keywords of some groups: in its signature, its docstring and its checks."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Collection, Sequence
from dataclasses import Field
from functools import wraps
from typing import Any, TypeVar, cast

from toytree_msc.errors import check_choice
from toytree_msc.options.drawing import DRAWING, LociOptions
from toytree_msc.options.group import NAMESPACE, OptionGroup, choices_of
from toytree_msc.options.ordering import OrderOptions, StrategyOptions
from toytree_msc.options.reading import FileOptions, ModelOptions, SampleOptions

F = TypeVar("F", bound=Callable[..., Any])
C = TypeVar("C", bound=type)
READING = (ModelOptions, FileOptions, SampleOptions)
ORDERING = (OrderOptions, StrategyOptions)
FIGURE = (*ORDERING, *DRAWING)
ONE_FIGURE = (*FIGURE, LociOptions)
LEFT_TO_THE_FIGURE = ("style", "panels", "width_scale")
"""Their default in a drawing depends on the trees, or on the order that is passed."""
MARKER = "**options"
"""The line of a docstring that the keywords replace."""
_FURTHER = "**strategy_options\n    Any other keyword goes to the strategy."


def keywords_of(groups: Sequence[type[OptionGroup]]) -> dict[str, Field[Any]]:
    """Of two with one name, the earlier counts."""
    found: dict[str, Field[Any]] = {}
    for group in groups:
        found |= {name: each for name, each in group.options().items() if name not in found}
    return found


def accepts(
    *groups: type[OptionGroup], positional: Sequence[str] = (), unset: Collection[str] = ()
) -> Callable[[F], F]:
    """For a function that ends in `**options`. It still gets there only those that were passed.

    The `positional` ones may also follow its own arguments without their names, and the `unset` ones default to None.
    """
    options, open_ended = keywords_of(groups), StrategyOptions in groups

    def parameter(name: str) -> inspect.Parameter:
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD if name in positional else inspect.Parameter.KEYWORD_ONLY
        default, annotation = (
            (None, f"{options[name].type} | None") if name in unset else (options[name].default, options[name].type)
        )
        return inspect.Parameter(name, kind, default=default, annotation=annotation)

    def decorate(function: F) -> F:
        own = inspect.signature(function)
        *named, _ = own.parameters.values()
        first = [each for each in named if each.kind is not each.KEYWORD_ONLY]
        added = [parameter(name) for name in dict.fromkeys([*positional, *options])]
        further = [inspect.Parameter("strategy_options", inspect.Parameter.VAR_KEYWORD, annotation="object")]
        signature = own.replace(parameters=sorted([*named, *added, *further * open_ended], key=lambda each: each.kind))

        @wraps(function)
        def public(*arguments: Any, **keywords: Any) -> Any:
            extra = arguments[len(first) :]
            if len(extra) > len(positional) or any(name in keywords for name in positional[: len(extra)]):
                signature.bind(*arguments, **keywords)  # raises Python's own TypeError
            for name in () if open_ended else keywords:
                check_choice("option", name, [each for each in signature.parameters if each != "self"])
            return function(*arguments[: len(first)], **dict(zip(positional, extra, strict=False)), **keywords)

        public.__signature__ = signature  # type: ignore[attr-defined]
        public.__annotations__ = {
            name: _hint(each.annotation)
            for name, each in signature.parameters.items()
            if each.annotation is not each.empty
        }
        public.__annotations__["return"] = _hint(own.return_annotation)
        entries = [_entry(each, options[each.name]) for each in added] + [_FURTHER] * open_ended
        public.__doc__ = inspect.cleandoc(function.__doc__ or MARKER).replace(MARKER, "\n".join(entries))
        return cast("F", public)

    return decorate


def documented(kind: C) -> C:
    """Put the parameters of a class's `__init__` into its own docstring too, which is where notebooks look."""
    own, made = (inspect.cleandoc(text or "") for text in (kind.__doc__, kind.__init__.__doc__))  # type: ignore[misc]
    about, title, examples = own.partition("Examples\n")
    kind.__doc__ = f"{about}{made[made.find('Parameters') :]}\n\n{title}{examples}"
    return kind


def _entry(parameter: inspect.Parameter, option: Field[Any]) -> str:
    """As NumPy's docstrings have it."""
    words = choices_of(parameter.annotation)
    kind = "{" + ", ".join(map(repr, words)) + "}" if words else parameter.annotation.removesuffix(" | None")
    default = "optional" if parameter.default is None else f"default {parameter.default!r}"
    return f"{parameter.name} : {kind}, {default}\n" + textwrap.indent(
        textwrap.fill(option.metadata["help"], 84), "    "
    )


def _hint(annotation: str) -> Any:
    """For `typing.get_type_hints`, which would look for the options' types in the function's own module."""
    try:
        return eval(annotation, NAMESPACE)
    except NameError:
        return annotation
