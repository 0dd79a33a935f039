"""Simulate with msprime, read and draw the result, and hold every height to the tree sequence's own.

Each seed chooses the shape of the model, its unit, the sampling times, the ploidy, and the way to pass it all.
"""

import random
from typing import NamedTuple

import demes
import msprime
import pytest
import tskit

from tests.picture import Picture
from toytree_msc import MSCTree

SEEDS = range(24)
SHAPES = ("splits", "epochs", "pulse", "admixture", "migration", "all extinct")
GENERATION_TIME = 29
PIXEL_ROUNDING = 0.02


class Run(NamedTuple):
    """A simulation, and the arguments with which to read it."""

    sequence: tskit.TreeSequence
    """In generations, whatever the unit of the copy among the `inputs`."""
    inputs: tuple
    options: dict
    scale: float
    """The factor that turns the sequence's times into the heights that are expected."""


def build_model(shape, rng, in_years):
    """Return a demes model of ((A,B),C) whose splits are at 900 and 1500 generations."""
    unit = GENERATION_TIME if in_years else 1
    builder = demes.Builder(time_units="years" if in_years else "generations", generation_time=unit)

    def add(name, end, **ancestry):
        epochs = [{"start_size": rng.randint(200, 900), "end_time": end * unit}]
        if shape == "epochs":
            epochs.insert(0, {"start_size": rng.randint(200, 900), "end_time": (end + 450) * unit})
        builder.add_deme(name, epochs=epochs, **ancestry)

    add("R", 1500)
    add("AB", 900, ancestors=["R"])
    for name, ancestor in (("A", "AB"), ("B", "AB"), ("C", "R")):
        add(name, rng.choice([100, 130, 170]) if shape == "all extinct" else 0, ancestors=[ancestor])
    if shape == "pulse":
        builder.add_pulse(sources=["C"], dest="B", proportions=[0.4], time=600 * unit)
    if shape == "admixture":
        add("M", 0, ancestors=["B", "C"], proportions=[0.6, 0.4], start_time=500 * unit)
    if shape == "migration":
        builder.add_migration(demes=["B", "C"], rate=1e-3)
    return builder.resolve()


def in_years(sequence):
    """Return a tree sequence with its times in years."""
    tables = sequence.dump_tables()
    tables.nodes.time *= GENERATION_TIME
    tables.migrations.time *= GENERATION_TIME
    tables.time_units = "years"
    return tables.tree_sequence()


def simulate(seed):
    """Return the run of a seed."""
    rng = random.Random(seed)
    shape = SHAPES[seed % len(SHAPES)]
    model_in_years = rng.random() < 0.5
    model = build_model(shape, rng, model_in_years)
    tips = [deme for deme in model.in_generations().demes if deme.name not in ("R", "AB")]
    delays = rng.choice([[0], [0, 70.5, 200], [70.5, 200], [120]])
    samples = [msprime.SampleSet(1, deme.name, deme.end_time + rng.choice(delays)) for deme in tips * 2]
    sequence = msprime.sim_ancestry(
        samples,
        demography=msprime.Demography.from_demes(model),
        ploidy=rng.choice([1, 2, 3]),
        record_migrations=shape == "migration" or rng.random() < 0.5,
        random_seed=seed + 1,
    )

    ways = [Run(sequence, (sequence,), {}, scale=1), Run(sequence, (model, sequence), {}, scale=1)]
    if model_in_years:
        ways += [Run(sequence, (model, in_years(sequence)), {}, scale=1)] * 2
    if shape in ("splits", "epochs"):
        ways.append(Run(sequence, ("((A:900,B:900):600,C:1500);", sequence), {}, scale=1))
        ways.append(Run(sequence, ("((A:1800,B:1800):1200,C:3000);", sequence), {"gene_scale": 2}, scale=2))
    if shape in ("splits", "all extinct"):
        ways.append(Run(sequence, (model, sequence), {"gene_flow": False}, scale=1))
    run = rng.choice(ways)
    if rng.random() < 0.3:
        return run._replace(options=run.options | {"keep": ["B", "C"]})
    return run


def true_height(run, leaves):
    """Return the height that the tree sequence gives to the common ancestor of these leaves."""
    tree = run.sequence.first()
    samples = [int(leaf.removeprefix("n")) for leaf in leaves]
    node = tree.mrca(*samples) if len(samples) > 1 else samples[0]
    return tree.time(node) * run.scale


@pytest.mark.filterwarnings("ignore:Kept .* as ghosts", "ignore:Pruning merged")
@pytest.mark.parametrize("seed", SEEDS)
def test_every_drawn_height_is_the_tree_sequences_own(seed):
    run = simulate(seed)
    msc = MSCTree(*run.inputs, **run.options)
    (gene,) = msc.genes
    expected = [true_height(run, node.get_leaf_names()) for node in gene]
    if "keep" not in run.options:
        assert gene.ntips == run.sequence.num_samples
    assert msc._embedding.time_unit == ("generations" if run.scale == 1 else "")

    canvas, axes, _ = msc.draw_msc(style=("rectangular", "tubes")[seed // len(SHAPES) % 2], strategy="search")
    picture = Picture(canvas, axes=axes)
    line_starts = sorted(line[0][1] for line in picture.lines)
    assert line_starts == pytest.approx(sorted(map(picture.y_of, expected)), abs=PIXEL_ROUNDING)
    for time, y in picture.ticks().items():
        assert y == pytest.approx(picture.y_of(time), abs=PIXEL_ROUNDING)
    assert [node.height for node in gene] == pytest.approx(expected, abs=1e-6)
