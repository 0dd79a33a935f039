"""Convert many branch lengths from text at once, and find how exactly each is written.

Zeros at either end of a number do not count: 0.01250 and 1.25e-2 both have 3 significant digits and 4 decimal places.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LONGEST_NUMBER = 64
"""A length of more characters than this is not plain."""
LARGEST_EXPONENT = 299
EXACT_DIGITS = 15
"""The significant digits that a float always keeps. With more, its shortest text may differ from what was written."""
INEXACT_EXTRA_DIGITS = 2
"""What is added to the precision of a length with more than EXACT_DIGITS, to allow for that difference."""
_NUMBER_BYTES = b"0123456789+-.eE"


class NotPlainError(Exception):
    """The text is not plain Newick, or has a fault. The general parser has to read it, or say what is wrong."""


class WrittenLengths(NamedTuple):
    """Some lengths. Each array has an entry for each."""

    values: NDArray[np.float64]
    digits: NDArray[np.int64]
    """The significant digits; 0 for the number zero."""
    decimals: NDArray[np.int64]
    """The decimal places, which are negative for a number such as 1200; 0 for the number zero."""


def read_lengths(texts: Sequence[bytes]) -> WrittenLengths:
    """Return the lengths that some texts stand for, or raise NotPlainError if one is no ordinary decimal number."""
    if not texts:
        return WrittenLengths(np.zeros(0), digits=np.zeros(0, np.int64), decimals=np.zeros(0, np.int64))
    joined = b"".join(texts)
    width = max(map(len, texts))
    if joined.translate(None, _NUMBER_BYTES) or width > LONGEST_NUMBER:
        raise NotPlainError
    try:
        values = np.fromiter(map(float, texts), np.float64, count=len(texts))
    except ValueError:
        raise NotPlainError from None

    mantissas = np.array(texts, dtype=f"S{width}")
    exponents = np.zeros(len(texts), np.int64)
    for letter in (b"e", b"E"):
        if letter in joined:
            _split_off_exponents(mantissas, exponents, letter)

    significant = np.strings.strip(mantissas, b"+-0.")
    digits = np.strings.str_len(significant) - (np.strings.find(significant, b".") >= 0)
    point = np.strings.find(mantissas, b".")
    point = np.where(point >= 0, point, np.strings.str_len(mantissas))
    past_last_digit = np.strings.str_len(np.strings.rstrip(mantissas, b"0."))
    decimals = np.where(past_last_digit > point, past_last_digit - point - 1, past_last_digit - point) - exponents
    extra = np.where(digits > EXACT_DIGITS, INEXACT_EXTRA_DIGITS, 0)
    return WrittenLengths(values, digits=digits + extra, decimals=np.where(digits > 0, decimals + extra, 0))


def _split_off_exponents(numbers: NDArray[np.bytes_], exponents: NDArray[np.int64], letter: bytes) -> None:
    """Cut each of the `numbers` that has this letter down to what stands before it, and put the rest in `exponents`."""
    positions = np.flatnonzero(np.strings.find(numbers, letter) >= 0)
    parts = [number.partition(letter) for number in numbers[positions].tolist()]
    powers = [int(exponent) for _, _, exponent in parts]
    if max(map(abs, powers)) > LARGEST_EXPONENT:
        raise NotPlainError
    numbers[positions] = [mantissa for mantissa, _, _ in parts]
    exponents[positions] = powers
