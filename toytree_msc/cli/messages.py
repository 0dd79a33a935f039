"""Messages name keywords, as Python takes them. On the command line they name flags instead."""

from __future__ import annotations

import re

from toytree_msc.cli import flags

_KEYWORD = re.compile(
    r"""(?<![\w])'[^']*'(?!\w)"""  # a name or a path, which stays as it is
    r"""|(?<![\w`-])([a-z_]+)=(?:"([^"]*)"|range\((\d+)\)|(True|False)|(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|(?='))|)"""
    r"""|(?<![\w`'/.-])([a-z]+_[a-z_]+)(?![\w'/=]|\.\w)"""
)
_PHRASES = {"Posterior.book()": "`toytree-msc book`"}


def with_flags(message: str) -> str:
    known = flags.ALL

    def translated(match: re.Match[str]) -> str:
        keyword, word, count, switch, number, bare = match.groups()
        if (keyword or bare) not in known:
            return match[0]
        flag = flags.flag_of(keyword or bare)
        if switch and ("action" in known[keyword] or "const" in known[keyword]):
            return flag if switch == "True" else flags.flag_of(f"no_{keyword}")
        value = word or switch or number or (count and f"0:{count}")
        return f"{flag} {value}" if value else flag + " " * (number == "")

    for phrase, command in _PHRASES.items():
        message = message.replace(phrase, command)
    return _KEYWORD.sub(translated, message)
