"""What a tree sequence's provenance says of its model, and what it does not."""

import json
import math

import demes
import msprime
import numpy as np
import pytest

from toytree_msc import MSCError, MSCTree, MSCWarning, read

SPECIES = "((A:900,B:900):600,C:1500);"
SAMPLES = {"A": 2, "B": 2, "C": 2}


def model(size=500, pulse=False):
    """Return the Demography of SPECIES, perhaps with a pulse from C into B."""
    demography = msprime.Demography.from_species_tree(SPECIES, size)
    if pulse:
        demography.add_mass_migration(300, source="B", dest="C", proportion=0.4)
        demography.sort_events()
    return demography


def simulated(demography, **options):
    """Return a tree sequence of SAMPLES."""
    return msprime.sim_ancestry(SAMPLES, demography=demography, random_seed=3, **options)


def with_record(sequence, software, **parameters):
    """Return a tree sequence with one more record in its provenance."""
    tables = sequence.dump_tables()
    tables.provenances.add_row(json.dumps({"software": {"name": software}, "parameters": parameters}))
    return tables.tree_sequence()


def continued(demography):
    """Return a simulation that was stopped early, and then completed under this demography."""
    return msprime.sim_ancestry(initial_state=simulated(model(), end_time=300), demography=demography, random_seed=1)


def recapitated():
    """Return a sequence whose only record is that of the simulation which completed it."""
    tables = simulated(model(), end_time=300).dump_tables()
    tables.provenances.clear()
    return msprime.sim_ancestry(initial_state=tables, demography=model(size=1), random_seed=1)


def completed_without_a_record():
    """Return a sequence whose only record is that of the simulation which began it."""
    start = simulated(model(), end_time=300)
    return msprime.sim_ancestry(initial_state=start, demography=model(), random_seed=1, record_provenance=False)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (recapitated, "only completed an earlier simulation"),
        (lambda: continued(model(size=20)), "under different models"),
        (completed_without_a_record, "end_time 300"),
        (lambda: with_record(simulated(model()), "SLiM"), "SLiM simulated a part"),
        (lambda: with_record(simulated(model()), "tskit", command="union"), "union"),
    ],
)
def test_a_model_of_a_part_of_the_run_is_no_model(make, reason):
    with pytest.raises(MSCError, match=f"no model of the whole run.*{reason}.*Pass its model first"):
        MSCTree(make())
    assert len(MSCTree(model(), make()).loci) == 1


def test_a_model_that_covers_the_whole_run_is_used_however_it_was_run():
    for sequence in (continued(model()), simulated(model(), end_time=1e9)):
        assert MSCTree(sequence).species.treenode.height == 1500


def test_pyslims_placeholder_is_refused(data):
    with pytest.raises(MSCError, match=r"recapitated\.trees is no model.*pyslim"):
        read(data / "faults/recapitated.trees")
    assert len(read("(pop_0:100,pop_1:100);", data / "faults/recapitated.trees").loci) == 1


@pytest.mark.parametrize("recorded", [False, True])
def test_the_model_of_the_old_simulate_is_read(recorded):
    sequence = msprime.simulate(
        Ne=50,
        population_configurations=[msprime.PopulationConfiguration(3, 100), msprime.PopulationConfiguration(3)],
        demographic_events=[msprime.MassMigration(100, source=1, dest=0), msprime.SimulationModelChange(150, "hudson")],
        record_migrations=recorded,
        random_seed=1,
    )
    msc = MSCTree(sequence)
    assert {name: sorted(leaves) for name, leaves in msc.imap.items()} == {
        "0": ["n0", "n1", "n2"],
        "1": ["n3", "n4", "n5"],
    }
    assert (msc.species.treenode.height, list(msc.branches().size_bottom)) == (100, [100, 50, 100])
    assert msc.genes[0].treenode.height == pytest.approx(sequence.max_root_time)


def test_a_sequence_without_a_model_says_what_it_is():
    with pytest.warns(MSCWarning, match=r"no species tree.*old msprime\.simulate"):
        MSCTree(msprime.simulate(6, random_seed=1))
    with pytest.warns(MSCWarning, match="several populations, but records no model"):
        MSCTree(simulated(model(), record_provenance=False))


@pytest.mark.parametrize("ploidy", [1, np.int64(4)])
def test_paths_are_weighed_with_the_ploidy_of_the_loci_whatever_the_model_is(ploidy):
    demography = model(pulse=True)
    sequence = simulated(demography, ploidy=ploidy)
    by_hand = {"gene_flow": [("C", "B", 300, 0.4)]}
    without_ploidy = simulated(demography, ploidy=ploidy, record_provenance=False)
    as_diploid = MSCTree(SPECIES, without_ploidy, pop_sizes=500 * ploidy / 2, **by_hand)
    for msc in (
        MSCTree(sequence),
        MSCTree(demography, sequence),
        MSCTree(demography.to_demes(), sequence.first()),
        MSCTree(SPECIES, sequence, pop_sizes=500, **by_hand),
    ):
        assert msc._embedding.pair_rate == 1 / ploidy
        assert msc.gene_flow().lineages[0] == pytest.approx(as_diploid.gene_flow().lineages[0])


def test_loci_of_different_ploidy_have_no_common_rate():
    loci = [simulated(model(pulse=True), ploidy=ploidy).first() for ploidy in (1, 2)]
    assert math.isnan(MSCTree(model(pulse=True), loci)._embedding.pair_rate)


@pytest.mark.parametrize(
    ("ancestry", "name"), [(msprime.DiracCoalescent(psi=0.1, c=1e-6), "DiracCoalescent"), ("dtwf", "dtwf")]
)
def test_another_coalescent_is_named_only_where_paths_are_inferred(ancestry, name):
    with pytest.warns(MSCWarning, match=f"simulated with {name}.*standard coalescent"):
        samples = {"B": 10, "C": 2}
        MSCTree(msprime.sim_ancestry(samples, demography=model(pulse=True), model=ancestry, random_seed=1))
    MSCTree(simulated(model(), model=ancestry))
    MSCTree(simulated(model(pulse=True), model="smc_prime"))


@pytest.mark.parametrize("process", ["selfing", "cloning"])
def test_what_a_model_has_but_we_ignore_is_named(process):
    text = f"time_units: generations\ndemes:\n- {{name: A, epochs: [{{start_size: 9, {process}_rate: 0.5}}]}}"
    with pytest.warns(MSCWarning, match=f"{process} in 'A', which is ignored"):
        MSCTree(demes.loads(text))
