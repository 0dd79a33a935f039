"""Offsets that look random but cover their range evenly.

They keep the loci of a cloud (a figure with many translucent gene trees in one species tree) off each other.
"""


def even_offset(index: float, step: float) -> float:
    """Return the `index`-th of a sequence of offsets from -0.5 to 0.5.

    Each offset is the one before plus `step`, wrapped around. If `step` is far from any simple fraction, every run of
    indices covers the range evenly (a low-discrepancy sequence). No random generator is used, so the same trees always
    give the same figure.
    """
    return (index * step) % 1 - 0.5
