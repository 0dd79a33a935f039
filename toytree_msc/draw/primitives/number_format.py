"""Write numbers briefly, for axes, labels and hover text."""

from __future__ import annotations


def number_text(value: float, digits: int = 3) -> str:
    """Return a number rounded to so many significant digits, as short as they allow.

    Whole numbers below ten million are written in full, which is easier to read. With three digits, 0.12345 is
    "0.123", 1234 is "1230", 123456 is "123,000", 12345678 is "1.23e7" and 0.00001 is "1e-5".
    """
    rounded = float(f"{value:.{digits}g}")
    if 1000 <= abs(rounded) < 1e7 and rounded.is_integer():
        return f"{rounded:,.0f}" if abs(rounded) >= 1e4 else f"{rounded:.0f}"
    mantissa, _, exponent = f"{rounded:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa
