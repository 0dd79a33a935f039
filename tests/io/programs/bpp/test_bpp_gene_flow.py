"""Gene flow in the files of BPP: introgression (MSC-I) and migration (MSC-M)."""

import gzip
import math
import shutil

import pytest

from toytree_msc import MSCError, MSCWarning, Posterior, read
from toytree_msc.cli import main

GENE = "(A^a:0.04,(B^b:0.015,C^c:0.015):0.025):0.0; [TH=0.040000, TL=0.1]\n"
"""A gene tree that needs gene flow between B and C."""
BANDS = "Gen\ttheta:4:A,B,C\ttau:4:A,B,C\ttau:5:A,B\tW:3->2:C->B\tW:1->5:C->A,B\n" + "{}\t0.01\t0.03\t0.02\t9\t4\n" * 2
"""A table of two samples with two bands, with `{}` for each sample's number."""
EVENTS = "A:0.020000*A,B&A$0.030000*A,B,C&A,B;B:0.010000*C&B;C:;C:0.030000*A,B,C&C;A,B,C:;\n"
"""The line of a .mig file for GENE, in which the lineage of B moves to C."""
NETWORKS = {  # BPP's Newick, its columns' values, and the pulses
    "A": (
        "((A,(B)H[&phi=0.5,&tau-parent=yes])S,(H[&tau-parent=yes],C)T)R;",
        {"tau:4:R": 0.03, "tau:5:S": 0.02, "tau:6:H": 0.005, "tau:7:T": 0.01, "phi:6<-5:H<-S": 0.75},
        [(("ghost H",), ("B",), 0.005, 0.25)],
    ),
    "B": (
        "((A,H[&tau-parent=yes])S,((B)H[&phi=0.5,&tau-parent=no],C)T)R;",
        {"tau:4:R": 0.03, "tau:5:S": 0.02, "tau:6:T": 0.01, "tau:7:H": 0.01, "phi:7<-6:H<-T": 0.25},
        [(("C",), ("B",), 0.01, 0.25)],
    ),
    "B before 4.8": (
        "((A,H[&tau-parent=yes])S,((B)H[&phi=0.5,&tau-parent=no],C)T)R;",
        {"tau_4R": 0.03, "tau_5S": 0.02, "tau_6T": 0.01, "tau_7H": 0.01, "phi_H<-T": 0.25},
        [(("C",), ("B",), 0.01, 0.25)],
    ),
    "C": (
        "((A,(B)H[&phi=0.5,&tau-parent=no])S,(H[&tau-parent=no],C)T)R;",
        {"tau:4:R": 0.03, "tau:5:S": 0.01, "tau:6:H": 0.01, "tau:7:T": 0.01, "phi:6<-5:H<-S": 0.75},
        [(("C",), ("B",), 0.01, 0.25)],
    ),
    "D": (
        "(A,((B,Y[&phi=0.3])X,(C,X[&phi=0.1])Y)S)R;",
        {"tau:4:R": 0.03, "tau:5:S": 0.02, "tau:6:X": 0.01, "tau:7:Y": 0.01, "phi:8<-7": 0.25, "phi:9<-6": 0.5},
        [(("C",), ("B",), 0.01, 0.25), (("B",), ("C",), 0.01, 0.5)],
    ),
    "D, written short": (
        "(A,((B,(C)Y[&phi=0.3])X,(X[&phi=0.1])Y)S)R;",
        {"tau_4R": 0.03, "tau_5S": 0.02, "tau_6X": 0.01, "tau_7Y": 0.01, "phi_X": 0.25, "phi_Y": 0.5},
        [(("C",), ("B",), 0.01, 0.25), (("B",), ("C",), 0.01, 0.5)],
    ),
}


def pulses(msc):
    """Return the source, destination, height and strength of each event."""
    rows = msc.gene_flow().itertuples()
    return [(row.source, row.destination, row.start, pytest.approx(row.strength)) for row in rows]


def bpp_run(write, newick, values, settings=""):
    """Write a run with a network, whose one sample has these values by column, and return its folder."""
    write("bpp.ctl", f"jobname = out\nspecies&tree = 3 A B C\n 1 1 1\n {newick}\n{settings}")
    write("out.gtree.L1", GENE)
    write("out.mig.L1", EVENTS.replace("0.010000*C&B", ""))
    header = "\t".join(["Gen", *values])
    row = "\t".join(map(str, [1, *values.values()]))
    return write("out.mcmc.txt", f"{header}\n{row}\n").parent


@pytest.mark.parametrize("model", NETWORKS)
def test_bpps_models_of_introgression_whose_event_files_are_not_trusted(write, model):
    newick, values, expected = NETWORKS[model]
    folder = bpp_run(write, newick, values)
    write("out.FakeTree.tre", "((A:2,(B:1,ghost_H:1)H:1):1,(H:2,C:2):1);")
    write("out.conditional_a1b1.txt", "Gen\ttheta:1_a1:A_a1\n1\t2\n")
    msc = read(folder)
    assert (pulses(msc), list(msc.imap)) == (expected, ["A", "B", "C"])
    assert msc.gene_flow().lineages.sum() == pytest.approx(1)
    assert set(msc.transfers().basis) == {"inheritance"}


def test_thetas_are_epochs_unless_they_differ_by_locus(write):
    newick, values, _ = NETWORKS["D"]
    values = {"theta:4:R": 0.1, "theta:5:S": 0.1, "theta:6:X": 0.01, "theta:7:Y": 0.04} | values
    msc = read(bpp_run(write, newick, values))
    # The weights of the two paths: the lineages coalesce in C's ancestor Y, or in B's ancestor X.
    in_y = (1 - 0.5) * 0.25 / 0.04 * math.exp(-0.01 / 0.04)
    in_x = 0.5 * (1 - 0.25) / 0.01 * math.exp(-0.01 / 0.01)
    assert msc.gene_flow().lineages.tolist() == pytest.approx([in_y / (in_y + in_x), in_x / (in_y + in_x)])
    assert msc.branches().size_top.tolist()[1:3] == [0.01, 0.04]
    assert set(read(bpp_run(write, newick, values, "heredity = 1 4 4")).transfers().basis) == {"inheritance"}


def test_columns_of_another_network_are_refused(write):
    with pytest.raises(MSCError, match="do not match the network"):
        read(bpp_run(write, NETWORKS["A"][0], NETWORKS["B"][1]))


@pytest.fixture
def migration(write):
    """Write a run with migration and return its folder. The second sample's move is rounded out of its edge."""
    write("out.gtree.L1", GENE * 2)
    write("out.mig.L1", EVENTS + EVENTS.replace("0.010000", "0.015001"))
    return write("out.mcmc.txt", BANDS.format(1, 2)).parent


def test_bpps_migration_is_followed_also_where_it_was_rounded_out_of_its_edge(migration):
    first, second = Posterior(migration)
    assert [tuple(row)[1:] for row in first.gene_flow().itertuples()] == [
        (("C",), ("B",), 0.02, 0, 9, 1),
        (("C",), ("A", "B"), 0.03, 0.02, 4, 0),
    ]
    assert [*first.transfers().itertuples(index=False)] == [("out.gtree.L1", ("B^b",), 0, 0.01, 1, True, "recorded")]
    assert second.transfers().height.tolist() == pytest.approx([0.015])


def test_events_may_be_zipped_or_lag_behind(migration):
    (migration / "out.mig.L1").unlink()
    (migration / "out.mig.L1.gz").write_bytes(gzip.compress((EVENTS + EVENTS[:30]).replace("\n", "\r\n").encode()))
    assert len(read(migration, sample=0).transfers()) == 1
    with pytest.warns(MSCWarning, match="printlocus"):
        assert read(migration).loci == ()


def test_without_its_events_a_run_is_its_model(migration):
    (migration / "out.mig.L1").unlink()
    with pytest.warns(MSCWarning, match="not recorded.*printlocus"):
        msc = read(migration)
    assert (msc.loci, msc.gene_flow().lineages.isna().tolist()) == ((), [True, True])
    with pytest.warns(MSCWarning, match="migration"):
        assert len(read(migration, fit="topology").loci) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C:;", "", "lists 4 nodes"),
        ("0.010000*C&B", "0.010000-C-B", "is no event"),
        ("0.010000*C&B", "", r"'B\^b', 'C\^c'.*are then apart"),
        ("0.010000*C&B", "0.010000*A&B", "no split or event"),
        ("0.010000*C&B", "0.018000*C&B", "outside their edge"),
        ("0.020000*A,B&A", "0.012000*A,B&A", "no split or event"),
    ],
)
def test_events_of_another_run_are_refused(migration, old, new, message):
    (migration / "out.mig.L1").write_text(EVENTS.replace(old, new, 1) * 2)
    with pytest.raises(MSCError, match=rf"out\.mig\.L1, line 2.*{message}"):
        read(migration)


def test_every_recorded_coalescence_is_in_the_population_that_bpp_had(data):
    folder = data / "bpp-mscm-anopheles"
    clades = [*"GCRLAQ", "ACGLQR", "ACGLQ", "CG", "ALQ", "AQ"]
    for place, name in enumerate(("L1", "L8")):
        lines = ((folder / f"{kind}.{name}").read_text().splitlines() for kind in ("truth", "out.mig"))
        for msc, truth, events in zip(Posterior(folder, loci=place), *lines, strict=True):
            tree, (locus,) = msc._embedding.species, msc._embedding.loci
            postorder = sorted(range(len(locus.tree)), key=lambda node: (locus.tree.tips[node].stop, node))
            found = ["".join(tree.clade(locus.branch[vertex])) for vertex in postorder]
            assert found == [clades[int(token) - 1] for token in truth.split()[1:]]
            assert msc.gene_flow().lineages.tolist() == [events.count("*R&Q"), events.count("*A&b")]


@pytest.mark.parametrize("name", ["bpp-msci-yeast", "bpp-msci-frogs-A", "bpp-msci-frogs-D", "bpp-mscm-anopheles"])
def test_the_control_file_or_the_main_output_is_enough(data, tmp_path, name):
    whole = read(data / name)
    for missing in ("out.txt", "bpp.ctl"):
        part = read(shutil.copytree(data / name, tmp_path / missing, ignore=shutil.ignore_patterns(missing)))
        assert part.transfers().equals(whole.transfers())
    (tmp_path / "alone").mkdir()
    means = read(shutil.copy(data / name / "out.txt", tmp_path / "alone")).gene_flow()
    samples = Posterior(data / name / "out.mcmc.txt")
    mean = sum(msc.gene_flow().strength for msc in samples) / len(Posterior(data / name))
    switched = [0.292303, 0.486577]  # BPP sums up a bidirectional run after undoing its label switching
    assert means.strength.tolist() == pytest.approx(switched if name[-1] == "D" else mean.tolist(), rel=1e-4)


def test_the_command_takes_events_and_lists_them(migration, capsys):
    assert main(["check", str(migration), "--transfers", "--tsv", str(migration / "t.tsv")]) == 0
    assert "C | A,B" in capsys.readouterr().out.partition("Gene flow")[2]
    assert (migration / "t.tsv").read_text().splitlines()[1].split("\t")[1:3] == ["B^b", "0"]
    flags = ["--gene-flow", "C,A+B,1.5,0.25", "--gene-flow", "A,B,0.8:0.2,3"]
    assert main(["draw", "((A:1,B:1):1,C:2);", *flags, "-o", str(migration / "f.svg")]) == 0
    assert all(text in (migration / "f.svg").read_text("utf-8") for text in ("φ = 0.25", "m = 3"))
    assert main(["draw", str(migration), "--no-gene-flow", "-o", str(migration / "f.svg")]) == 2
    assert "does not fit" in capsys.readouterr().err
