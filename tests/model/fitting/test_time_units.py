"""Times keep their unit and their zero, from the files to the embedding."""

import demes
import msprime
import pytest

from toytree_msc import MSCError, MSCTree, MSCWarning, read

SPECIES = "((A:900,B:900):600,C:1500);"
MODEL = """
time_units: {unit}
generation_time: 25
defaults: {{epoch: {{start_size: 500}}}}
demes:
- {{name: R, epochs: [{{end_time: 37500}}]}}
- {{name: AB, ancestors: [R], epochs: [{{end_time: 22500}}]}}
- {{name: A, ancestors: [AB], epochs: [{{end_time: {end}}}]}}
- {{name: B, ancestors: [AB], epochs: [{{end_time: {end}}}]}}
- {{name: C, ancestors: [R], epochs: [{{end_time: {end}}}]}}
"""


def model(unit="years", end=0):
    """Return the demes model of SPECIES, with 25 of this unit to a generation."""
    return demes.loads(MODEL.format(unit=unit, end=end))


def simulated(unit="generations", factor=1, times=(0, 0, 0)):
    """Return a tree sequence with A, B and C sampled at these times, whose times are multiplied and then relabelled."""
    samples = [msprime.SampleSet(1, name, time) for name, time in zip("ABC", times, strict=True)]
    demography = msprime.Demography.from_demes(model())
    tables = msprime.sim_ancestry(samples, demography=demography, random_seed=1).dump_tables()
    tables.nodes.time *= factor
    tables.time_units = unit
    return tables.tree_sequence()


def roots(msc):
    """Return the height of each gene tree's root."""
    return [locus.heights[-1] for locus in msc._embedding.loci]


@pytest.mark.parametrize(("model_unit", "locus_unit"), [("years", "years"), ("Years", "yr"), ("days", "days")])
def test_loci_in_the_unit_of_the_model_are_converted_to_generations(model_unit, locus_unit):
    msc = MSCTree(model(model_unit), [simulated(locus_unit, 25).first(), simulated().first()])
    assert roots(msc) == pytest.approx([simulated().max_root_time] * 2)
    assert msc._embedding.time_unit == "generations"


@pytest.mark.parametrize("unit", ["years", "ticks"])
def test_units_that_cannot_be_converted_are_refused_by_name(unit):
    sequence = simulated(unit, 25)
    for inputs in ((sequence,), (model("days"), sequence)):
        with pytest.raises(MSCError, match=f"in {unit}, but those of the species tree are in generations.*gene_scale="):
            MSCTree(*inputs)
        assert roots(MSCTree(*inputs, gene_scale=1 / 25)) == pytest.approx([simulated().max_root_time])
        assert len(MSCTree(*inputs, fit="topology").loci) == 1


@pytest.mark.parametrize("options", [{}, {"gene_scale": 2}])
def test_loci_that_differ_in_unit_are_refused(options):
    loci = {"x": simulated("years", 25).first(), "y": simulated().first()}
    with pytest.raises(MSCError, match=r"'x' are in years, but those of locus 'y' are in generations"):
        MSCTree(SPECIES, loci, **options)


@pytest.mark.parametrize("gene_scale", [1, 0.04, 2])
def test_nothing_is_converted_on_top_of_a_gene_scale(gene_scale):
    sequence = simulated("years", 25)
    msc = MSCTree(model(), sequence, gene_scale=gene_scale)
    assert roots(msc) == pytest.approx([sequence.max_root_time * gene_scale])


def test_uncalibrated_times_are_no_times_until_they_are_scaled():
    sequence = simulated("uncalibrated")
    with pytest.warns(MSCWarning, match="by topology.*uncalibrated"):
        assert MSCTree(SPECIES, sequence)._embedding.fit == "topology"
    with pytest.warns(MSCWarning, match="by topology.*uncalibrated"):
        assert not MSCTree(sequence.first())._embedding.species_are_dated
    with pytest.raises(MSCError, match="uncalibrated"):
        MSCTree(SPECIES, sequence, fit="strict")
    assert roots(MSCTree(SPECIES, sequence, gene_scale=2)) == pytest.approx([2 * sequence.max_root_time])


@pytest.mark.parametrize(
    ("species", "unit", "options", "expected"),
    [
        (SPECIES, "ticks", {}, "ticks"),
        (SPECIES, "years", {"keep": ["A", "C"]}, "years"),
        (SPECIES, "years", {"gene_flow": [("C", "B", 300, 0.1)]}, "years"),
        (SPECIES, "unknown", {}, ""),
        (SPECIES, "years", {"gene_scale": 2}, ""),
        (SPECIES, "years", {"fit": "topology"}, ""),
        (model(), "unknown", {}, "generations"),
        (model(), "years", {"fit": "topology"}, "generations"),
        (model(), "unknown", {"gene_flow": False}, "generations"),
    ],
)
def test_the_embedding_has_the_unit_that_its_heights_are_stated_in(species, unit, options, expected):
    assert MSCTree(species, simulated(unit), **options)._embedding.time_unit == expected


def test_a_tree_of_ancient_samples_keeps_its_ages_when_it_is_drawn_alone():
    tree = simulated(times=(100, 250, 400)).first()
    msc = MSCTree(tree)
    assert sorted(msc.branches().bottom) == pytest.approx(
        sorted(tree.time(node) for node in set(tree.nodes()) if tree.num_children(node) != 1)
    )
    assert msc._embedding.time_unit == "generations"


def test_ancient_leaves_are_no_sign_of_a_missing_clock():
    sequence = simulated(times=(100, 250, 400))
    for options in ({}, {"keep": ["B", "C"]}):
        with pytest.raises(MSCError, match=r"does not fit.*gene_scale="):
            MSCTree("((A:9000,B:9000):600,C:9600);", sequence, **options)


def test_the_trees_of_a_result_can_be_passed_back_with_their_ages():
    msc = MSCTree(SPECIES, simulated(times=(100, 250, 400)))
    assert roots(MSCTree(msc.species, msc.genes, imap=msc.imap)) == pytest.approx(roots(msc))


@pytest.mark.parametrize("options", [{}, {"gene_flow": False}, {"fit": "topology"}])
def test_a_model_that_ends_before_the_present_stays_there(options):
    msc = MSCTree(model(end=2500), **options)
    assert list(msc.branches().bottom) == [100, 100, 100, 900, 1500]
    assert "3 species" in repr(msc)


def test_the_root_reaches_past_its_oldest_change_of_size_and_no_further_without_one():
    epochs = "[{start_size: 9, end_time: 2000}, {start_size: 90, end_time: 500}, {start_size: 9}]"
    msc = MSCTree(demes.loads(f"time_units: generations\ndemes:\n- {{name: A, epochs: {epochs}}}"))
    assert 2000 < msc.branches().top[0] < 2500
    assert MSCTree(model()).branches().top.max() == 1500


def test_real_files_keep_their_zero_and_their_unit(data):
    faults = data / "faults"
    assert roots(read(faults / "ancient.trees"))[0] == pytest.approx(239545.8, abs=0.05)
    for name in ("tsdate_years.trees", "tsdate_generations.trees"):
        assert roots(read(faults / "years.yaml", faults / name)) == pytest.approx([2492.5], abs=0.05)
    assert read(data / "demes/HomSap__OutOfAfrica_3G09.yaml")._embedding.time_unit == "generations"
    assert 34134 < read(data / "demes/HomSap__Zigzag_1S14.yaml").branches().top[0] < 45000
