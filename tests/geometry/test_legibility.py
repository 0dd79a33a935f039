"""Default figures can be read at 170 x 130 mm. docs/styles.md has the measure and the means."""

import pytest

from tests.benchmarks.drawing import FIGURES, legibility, real_sets, simulated_sets

LIMITS = {"rectangular": 0.03, "tubes": 0.03, "proportional, log widths": 0.1}


def check(samples):
    """Assert that the samples can be read in each kind of figure that they have the sizes for."""
    for name, options in FIGURES.items():
        if "width_scale" not in options or samples[0].branches().size_bottom.notna().all():
            means = legibility(samples, options)
            assert means["thin"] <= 0.01, name
            assert means["short"] <= 0.02, name
            assert means["crowded"] <= LIMITS[name], name
            assert means["tree"] >= 0.55, name


@pytest.mark.parametrize("name", ["gopher", "starbeast-linear", "starbeast2-linear", "bpp-a01", "astral-lauraceae"])
def test_real_runs(data, name):
    check(real_sets(data)[name](6))


@pytest.mark.parametrize("name", list(simulated_sets()))
def test_simulated_runs(name):
    check(simulated_sets()[name](4))
