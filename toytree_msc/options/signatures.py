"""Give a public function the options of some groups as its keywords: in its signature, its docstring and its checks.

The public functions take up to a hundred options, and many take the same ones. So each is written with `**options`,
and the decorator `accepts` spells the options out from their definitions, for `help()`, notebooks and the manual.
This module also lists the groups that the public functions and the commands share.
"""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import Field
from functools import wraps
from inspect import Parameter, Signature
from typing import Any, TypeVar, cast

from toytree_msc.errors import check_choice
from toytree_msc.options.drawing import DRAWING_GROUPS, LociOptions
from toytree_msc.options.group import OptionGroup, allowed_words, evaluate_annotation, options_by_name
from toytree_msc.options.ordering import OrderOptions, SteadyOptions, StrategyOptions, WorkOptions
from toytree_msc.options.reading import ChainOptions, FileOptions, ModelOptions, SampleOptions

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])
ClassT = TypeVar("ClassT", bound=type)

READING_GROUPS = (ModelOptions, FileOptions, SampleOptions)
"""The options for reading one sample, as `MSCTree` does."""

POSTERIOR_GROUPS = (ChainOptions, ModelOptions, FileOptions)
"""The options for reading all samples, as `Posterior` does."""

ORDERING_GROUPS = (OrderOptions, StrategyOptions)
"""The options for finding an order."""

MANY_SAMPLES_GROUPS = (SteadyOptions, WorkOptions)
"""The further options for ordering one sample after another."""

FIGURE_GROUPS = (*ORDERING_GROUPS, *DRAWING_GROUPS)
"""The options of any figure, the pages of a book or viewer among them."""

SINGLE_FIGURE_GROUPS = (*FIGURE_GROUPS, LociOptions)
"""The options of `draw_msc`, whose one figure can also summarise many loci."""

CHOSEN_BY_THE_FIGURE = ("style", "panels", "width_scale")
"""The ordering options whose default in a drawing depends on the trees, or on the order that is passed."""

_PLACEHOLDER = "**options"
"""The line of a docstring that `accepts` replaces by the entries of the options."""

_STRATEGY_OPTIONS_ENTRY = "**strategy_options\n    Any other keyword goes to the strategy."
"""The last entry in the docstring of a function that passes unknown keywords on to the ordering strategy."""

_HELP_WIDTH = 84
"""The characters in a line of an option's help text in a docstring, without its indent."""


def accepts(
    *groups: type[OptionGroup], positional: Sequence[str] = (), default_to_none: Collection[str] = ()
) -> Callable[[FunctionT], FunctionT]:
    """Return a decorator that gives a function the options of these groups as keywords.

    The function's last parameter must be `**options`, and it gets there only the options that were passed. The options
    named in `positional` may also be passed without their names, in that order, after the function's own arguments.
    Those in `default_to_none` are shown with the default None instead of their group's.

    An unknown keyword raises an MSCError. The exception is a function that takes StrategyOptions: the keyword may then
    be one of a user's own ordering strategy, so it is passed on and checked once the strategy is known.
    """
    options = options_by_name(groups)
    takes_any_keyword = StrategyOptions in groups
    option_parameters = [
        _option_parameter(options[name], is_positional=name in positional, defaults_to_none=name in default_to_none)
        for name in dict.fromkeys([*positional, *options])  # the positional ones first, and each only once
    ]

    def decorate(function: FunctionT) -> FunctionT:
        """Return the function wrapped, with the options in its signature, its annotations and its docstring."""
        signature = _full_signature(function, option_parameters, takes_any_keyword)
        wrapper = _with_argument_checks(function, signature, positional, takes_any_keyword)
        wrapper.__signature__ = signature  # type: ignore[attr-defined]
        wrapper.__annotations__ = _type_hints(signature)
        wrapper.__doc__ = _full_docstring(function, option_parameters, options, takes_any_keyword)
        return cast("FunctionT", wrapper)

    return decorate


def copy_init_parameters(cls: ClassT) -> ClassT:
    """Copy the docstring of a class's `__init__`, from "Parameters" on, into the class's own. Use it as a decorator.

    Notebooks look for the parameters there. They go before the class's "Examples".
    """
    class_text = inspect.cleandoc(cls.__doc__ or "")
    init_text = inspect.cleandoc(cls.__init__.__doc__ or "")  # type: ignore[misc]
    description, examples_heading, examples = class_text.partition("Examples\n")
    parameters = init_text[init_text.find("Parameters") :]
    cls.__doc__ = f"{description}{parameters}\n\n{examples_heading}{examples}"
    return cls


def _option_parameter(option: Field[Any], *, is_positional: bool, defaults_to_none: bool) -> Parameter:
    """Return an option as a parameter of a signature."""
    kind = Parameter.POSITIONAL_OR_KEYWORD if is_positional else Parameter.KEYWORD_ONLY
    if defaults_to_none:
        return Parameter(option.name, kind, default=None, annotation=f"{option.type} | None")
    return Parameter(option.name, kind, default=option.default, annotation=option.type)


def _own_parameters(function: Callable[..., Any]) -> list[Parameter]:
    """Return the parameters that a function is written with, apart from its final `**options`."""
    return list(inspect.signature(function).parameters.values())[:-1]


def _full_signature(
    function: Callable[..., Any], option_parameters: Sequence[Parameter], takes_any_keyword: bool
) -> Signature:
    """Return the function's signature with the options in place of `**options`."""
    parameters = [*_own_parameters(function), *option_parameters]
    if takes_any_keyword:
        parameters.append(Parameter("strategy_options", Parameter.VAR_KEYWORD, annotation="object"))
    parameters.sort(key=lambda parameter: parameter.kind)  # a signature has its positional parameters first
    return inspect.signature(function).replace(parameters=parameters)


def _with_argument_checks(
    function: Callable[..., Any], signature: Signature, positional: Sequence[str], takes_any_keyword: bool
) -> Callable[..., Any]:
    """Return a wrapper that takes the arguments of the full `signature`, and passes all options on by name."""
    own_positional_count = sum(parameter.kind is not Parameter.KEYWORD_ONLY for parameter in _own_parameters(function))
    valid_keywords = [name for name in signature.parameters if name != "self"]

    @wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        """Check the arguments, name the options that came by position, and call the function."""
        own_arguments = arguments[:own_positional_count]
        option_values = arguments[own_positional_count:]
        positional_options = dict(zip(positional, option_values, strict=False))
        passed_twice = any(name in keywords for name in positional_options)
        if len(option_values) > len(positional) or passed_twice:
            signature.bind(*arguments, **keywords)  # raises Python's own TypeError
        if not takes_any_keyword:
            for name in keywords:
                check_choice("option", name, valid_keywords)
        return function(*own_arguments, **positional_options, **keywords)

    return wrapper


def _type_hints(signature: Signature) -> dict[str, Any]:
    """Return the annotations of a signature, with the types of the options evaluated.

    `typing.get_type_hints` would look for those types in the function's own module, which does not import them all.
    An annotation that names any other type stays text, and is looked up there.
    """
    annotations = {
        name: parameter.annotation
        for name, parameter in signature.parameters.items()
        if parameter.annotation is not Parameter.empty
    }
    annotations["return"] = signature.return_annotation
    hints = {}
    for name, annotation in annotations.items():
        try:
            hints[name] = evaluate_annotation(annotation)
        except NameError:
            hints[name] = annotation
    return hints


def _full_docstring(
    function: Callable[..., Any],
    option_parameters: Sequence[Parameter],
    options: Mapping[str, Field[Any]],
    takes_any_keyword: bool,
) -> str:
    """Return the function's docstring with an entry for each option in place of the line `**options`."""
    entries = [_docstring_entry(parameter, options[parameter.name].metadata["help"]) for parameter in option_parameters]
    if takes_any_keyword:
        entries.append(_STRATEGY_OPTIONS_ENTRY)
    return inspect.cleandoc(function.__doc__ or _PLACEHOLDER).replace(_PLACEHOLDER, "\n".join(entries))


def _docstring_entry(parameter: Parameter, help_text: str) -> str:
    """Return an option's entry in NumPy's style: a line such as "seed : int, default 0", and the indented help."""
    words = allowed_words(parameter.annotation)
    if words:
        type_text = "{" + ", ".join(repr(word) for word in words) + "}"
    else:
        type_text = parameter.annotation.removesuffix(" | None")
    default_text = "optional" if parameter.default is None else f"default {parameter.default!r}"
    description = textwrap.indent(textwrap.fill(help_text, _HELP_WIDTH), "    ")
    return f"{parameter.name} : {type_text}, {default_text}\n{description}"
