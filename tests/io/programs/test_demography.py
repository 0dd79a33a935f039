"""Gene flow in the models of demes and msprime, and in the tree sequences that are simulated under them."""

import math
import sys
from collections import Counter

import demes
import msprime
import pytest

from toytree_msc import MSCError, MSCTree, MSCWarning, read

pytestmark = pytest.mark.filterwarnings("ignore:Multiple pulses")
MODEL = """
time_units: years
generation_time: 2
demes:
- {name: R, epochs: [{start_size: 400, end_time: 1600}]}
- {name: A, ancestors: [R], epochs: [{start_size: 100, end_time: 400}, {start_size: 100, end_size: 800}]}
- {name: B, ancestors: [R], epochs: [{start_size: 300}]}
- {name: G, ancestors: [A], start_time: 1200, epochs: [{start_size: 200, end_time: 300}]}
- {name: M, ancestors: [A, B], proportions: [0.4, 0.6], start_time: 100, epochs: [{start_size: 500}]}
pulses:
- {sources: [G], dest: B, proportions: [0.3], time: 500}
- {sources: [B], dest: A, proportions: [0.3], time: 500}
"""
"""Has epochs, a deme that outlives a split, an extinct one, an admixed one, and two pulses at one time."""
MIGRATION = "migrations:\n- {demes: [A, B], rate: 2.0e-3, start_time: 900, end_time: 40}\n"


def simulated(seed, text=MODEL + MIGRATION, **options):
    """Return a tree sequence that is simulated under a demes model, and its Demography. Odd seeds sample G too."""
    samples = [msprime.SampleSet(2, name) for name in "ABM"]
    if seed % 2:
        samples.append(msprime.SampleSet(1, "G", 200))
    demography = msprime.Demography.from_demes(demes.loads(text))
    return msprime.sim_ancestry(samples, demography=demography, random_seed=seed + 1, **options), demography


@pytest.mark.parametrize("seed", range(24))
def test_every_migration_row_is_a_transfer_or_a_split(seed, tmp_path):
    options = [
        {},
        {"sequence_length": 1000, "recombination_rate": 1e-6},
        {"additional_nodes": msprime.NodeType.MIGRANT, "coalescing_segments_only": False},
    ][seed % 3]
    sequence, demography = simulated(seed, record_migrations=True, **options)
    sequence.dump(tmp_path / "run.trees")
    (tmp_path / "model.yaml").write_text(MODEL + MIGRATION)
    inputs = [
        (sequence,),
        (tmp_path / "run.trees",),
        (demography, sequence),
        (demes.loads(MODEL + MIGRATION), sequence),
        (tmp_path,),
    ]
    msc = MSCTree(*inputs[seed % 5])
    names = [population.metadata["name"] for population in sequence.populations()]
    events = msc.gene_flow()
    expected = Counter()
    splits = {("M", "B", 50), ("G", "A", 600), ("A", "R", 800), ("B", "R", 800)}
    for locus, tree in zip(msc.loci, sequence.trees(), strict=True):
        for row in sequence.migrations():
            move = names[row.source], names[row.dest], row.time
            if row.left <= tree.interval.left < row.right and move not in splits:
                leaves = tuple(sorted(f"n{sample}" for sample in tree.samples(row.node)))
                expected[locus, leaves, names[row.source], names[row.dest], round(row.time, 6)] += 1
    found = Counter(
        (row.locus, row.leaves, events.destination[row.event][0], events.source[row.event][0], round(row.height, 6))
        for row in msc.transfers().itertuples()
    )
    assert found == expected
    assert (set(msc.transfers().probability) <= {1}, "G" in msc.imap) == (True, bool(seed % 2))


def test_a_demes_model_is_in_generations_with_its_epochs():
    msc = MSCTree(demes.loads(MODEL + MIGRATION))
    assert sorted(tuple(row)[1:6] for row in msc.gene_flow().itertuples()) == [
        (("A",), ("B",), 450, 20, 0.002),
        (("A",), ("M",), 50, 50, 0.4),
        (("B",), ("A",), 450, 20, 0.002),
        (("B", "M"), ("A",), 250, 250, 0.3),
        (("G",), ("B", "M"), 250, 250, 0.3),
    ]
    sizes = [msc._embedding.size_at(msc.species.get_nodes("A")[0].idx, height) for height in (0, 100, 200, 500)]
    assert sizes == pytest.approx([800, math.sqrt(800 * 100), 100, 100])


def test_inferred_paths_are_as_common_as_the_simulated_ones():
    expected, true = 0, 0
    for seed in range(150):
        sequence, demography = simulated(seed, MODEL, record_migrations=True)
        tables = sequence.dump_tables()
        tables.migrations.clear()
        recorded, inferred = MSCTree(demography, sequence), MSCTree(demography, tables.tree_sequence())
        true_passages = set(zip(recorded.transfers().leaves, recorded.transfers().event, strict=True))
        possible_passages = set(zip(inferred.transfers().leaves, inferred.transfers().event, strict=True))
        assert true_passages <= possible_passages
        expected += inferred.gene_flow().lineages
        true += recorded.gene_flow().lineages
    assert (abs(expected - true) < 2.5 * true**0.5).all()
    assert (true > 30).all()


def test_an_unrecorded_simulation_with_migration_says_how_to_record_it():
    with pytest.warns(MSCWarning, match="record_migrations=True"):
        assert MSCTree(simulated(0)[0]).loci == ()


def test_an_empty_record_is_a_record():
    demography = msprime.Demography.from_demes(demes.loads(MODEL + MIGRATION))
    runs = (
        msprime.sim_ancestry({"B": 1}, demography=demography, record_migrations=True, random_seed=i)
        for i in range(1, 99)
    )
    assert len(MSCTree(next(run for run in runs if not run.num_migrations)).loci) == 1


def bottleneck():
    """Return a Demography with an event that demes cannot express."""
    demography = msprime.Demography.from_demes(demes.loads(MODEL))
    demography.add_instantaneous_bottleneck(2000, population="R", strength=100)
    return demography


@pytest.mark.parametrize(
    ("model", "reason"),
    [(lambda: msprime.Demography.island_model([100, 100], 0.1), "no common ancestor"), (bottleneck, "Bottleneck")],
)
def test_a_model_that_is_no_tree_with_events_says_why(model, reason):
    with pytest.raises(MSCError, match=f"no species tree with gene flow.*{reason}"):
        MSCTree(model())


def test_a_bad_demes_file_and_a_missing_library_are_named(write, monkeypatch):
    with pytest.raises(MSCError, match=r"m\.yaml is no valid demes model"):
        read(write("m.yaml", MODEL.replace("[R]", "[X]")))
    monkeypatch.setitem(sys.modules, "demes", None)
    with pytest.raises(MSCError, match=r"toytree_msc\[demes\]"):
        read(write("m.yaml", MODEL))


def test_a_provenance_makes_nothing_but_a_demography():
    tables = simulated(0)[0].dump_tables()
    record = tables.provenances[0].record.replace("msprime.demography.Population", "msprime.demography.copy", 1)
    tables.provenances.add_row(record)
    with pytest.raises(MSCError, match="no part of a demography"):
        MSCTree(tables.tree_sequence())
