"""The settings of a run of BPP that change what its numbers mean, told from whichever of its files are there."""

import math
import re
import shutil

import pytest

from toytree_msc import MSCError, MSCWarning, Posterior, read
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.bpp.table import make_row_parser
from toytree_msc.io.trees.series import open_series

UNIT = "substitutions per site"
TREE = "((A,B)S,C)R"
TAUS = {"tau:4:R": 0.03, "tau:5:S": 0.02}
DATED_SPECIES = "((A:0.02,B:0.02):0.01,C:0.03);"
IMAP = {"a": "A", "b": "B", "c": "C"}
LEVEL_GENE = "((^a:0.024,^b:0.024):0.012,^c:0.036):0.0; [TH=0.040000, TL=0.096]\n"
"""A gene tree whose leaves all have the age 0.004, or whose locus has the rate 0.9."""
UNEVEN_GENE = "((^a:0.024,^b:0.011):0.012,^c:0.030):0.0; [TH=0.040000, TL=0.077]\n"
"""A gene tree whose leaves have the ages 0.004, 0.017 and 0.01, or that is from a relaxed clock."""
MODEL_B = "((A,(B)H[&phi=0.5,&tau-parent=no])S,(H[&tau-parent=yes],C)T)R"
MODEL_B_VALUES = {"tau:4:R": 0.03, "tau:5:S": 0.01, "tau:6:H": 0.01, "tau:7:T": 0.02, "phi:6<-5:H<-S": 0.25}


def table(values):
    """Return mcmc.txt with one sample, which has these values by column."""
    return "\t".join(["Gen", *values]) + "\n" + "\t".join(map(str, [1, *values.values()])) + "\n"


def thetas(*numbers):
    """Return the columns of the thetas of these nodes. Node 3 has the value 0.003, and so on."""
    return {f"theta:{number}" + (f":{'ABC'[number - 1]}" if number <= 3 else ""): number / 1000 for number in numbers}


def control(settings="", newick=TREE, counts=(2, 2, 2)):
    """Return a control file for the species A, B and C."""
    return f"jobname = out\nspecies&tree = 3 A B C\n {' '.join(map(str, counts))}\n {newick};\n{settings}\n"


def output(proposals=(), newick=TREE, counts=(2, 2, 2), mean_thetas=()):
    """Return a main output for the species A, B and C. Without `mean_thetas`, it is that of a stopped run."""
    lines = ["Using BPP version: 4.8.7", "Command: bpp --cfile runs/bpp.ctl ", f"Initial species tree: {newick};", ""]
    lines.append("C.File | Data |                Status                | Population")
    lines += [f"     {count} |    {count} | [OK]    | {name}    " for name, count in zip("ABC", counts, strict=True)]
    lines += ["", "-*- Terms index -*-", *(f"  {name}: some proposal" for name in ("mix", *proposals)), ""]
    if mean_thetas:
        lines += ["List of nodes, taus and thetas:", "Node (+1)       Tau      Theta    Label"]
        lines += [f"{node}   0.000000   {mean:.6f}   x [ x ]" for node, mean in enumerate(mean_thetas)]
    return "\n".join(lines) + "\n\n"


def heights(msc):
    """Return the heights of the first locus's vertices, as they are placed in the species tree."""
    return list(msc._embedding.loci[0].heights)


SIGNS_OF_TIP_DATES = {
    "bpp.ctl": control("datefile = dates.txt\nlocusrate = 3 5 1e10"),
    "out.txt": output(["mubr"]),
    "out.mcmc.txt": table(TAUS | {"mu_bar": 1e-9, "r_tau:4:R": 3e7, "r_tau:5:S": 2e7}),
}
SIGNS_OF_LOCUS_RATES = {
    "bpp.ctl": control("locusrate = 1 10 10 2 iid\n* datefile = dates.txt"),
    "out.txt": output(["mu_i", "mubr"]),
    "out.mcmc.txt": table(TAUS | {"mu_bar": 1.1}),
}


@pytest.mark.parametrize("sign", SIGNS_OF_TIP_DATES)
@pytest.mark.parametrize(("gene", "ages"), [(LEVEL_GENE, [0.004] * 3), (UNEVEN_GENE, [0.004, 0.017, 0.01])])
def test_any_file_of_the_run_shows_tip_dates(write, sign, gene, ages):
    write(sign, SIGNS_OF_TIP_DATES[sign])
    msc = read(DATED_SPECIES, write("out.gtree.L1", gene), imap=IMAP)
    assert heights(msc) == pytest.approx([*ages, 0.028, 0.04])


@pytest.mark.parametrize("sign", SIGNS_OF_LOCUS_RATES)
def test_a_locus_rate_is_no_age(write, sign):
    write(sign, SIGNS_OF_LOCUS_RATES[sign])
    msc = read(DATED_SPECIES, write("out.gtree.L1", LEVEL_GENE), imap=IMAP)
    assert heights(msc) == pytest.approx([0, 0, 0, 0.024 / 0.9, 0.04])


def test_what_bpp_wrote_counts_before_an_edited_control_file(write):
    write("bpp.ctl", SIGNS_OF_TIP_DATES["bpp.ctl"])
    write("out.txt", SIGNS_OF_LOCUS_RATES["out.txt"])
    assert heights(read(DATED_SPECIES, write("out.gtree.L1", LEVEL_GENE), imap=IMAP))[0] == 0


def test_uneven_leaves_without_a_sign_name_both_causes(write):
    with pytest.warns(MSCWarning, match="relaxed clock.*or from tip dates"):
        read(DATED_SPECIES, write("out.gtree.L1", UNEVEN_GENE), imap=IMAP)


def test_a_relaxed_clock_is_no_time_even_if_a_tree_looks_level(write):
    write("out.txt", output(["mu_i", "brte"]))
    with pytest.warns(MSCWarning, match="relaxed clock"):
        read(DATED_SPECIES, write("out.gtree.L1", LEVEL_GENE), imap=IMAP)


def test_the_main_output_shows_locus_rates_where_there_is_no_root_time(write):
    write("out.txt", output(["mu_i"]))
    with pytest.warns(MSCWarning, match="does not record"):
        read(DATED_SPECIES, write("out.gtree.L1", LEVEL_GENE.partition(" [")[0]), imap=IMAP)


def test_real_tip_dates_are_the_dates_times_the_rate(data):
    folder = data / "faults/bpp-tip-dates"
    dates = dict(line.split() for line in (folder / "dates.txt").read_text().splitlines())
    header, *rows = (line.split() for line in (folder / "out.mcmc.txt").read_text().splitlines())
    for row, msc in zip(rows, Posterior(folder), strict=True):
        rate = float(row[header.index("mu_bar")])
        leaves = msc._embedding.loci[0].tree.tip_names
        ages = [float(dates[re.sub(r"^\^|\.[12]$", "", leaf)]) * rate for leaf in leaves]
        assert heights(msc)[: len(leaves)] == pytest.approx(ages, abs=1e-6)


def theta_owners(write, values):
    """Write a table, and return for each node with a theta the number of the node whose column it has.

    Nodes are counted from 1. Those of a tree are A, B, C, S and R; those of a network are in BPP's order.
    """
    path = str(write("out.mcmc.txt", table(values)))
    parser = make_row_parser(["Gen", *values], path, lambda: run.find_descriptions(path, (), None))
    cells = [None, *values.values()]
    return {node + 1: round(cells[position] * 1000) for node, position in parser._theta_positions.items()}


LINKED_NETWORKS = {  # The network, its other columns, the model, and each node's owner, as BPP 4.8.7 links them.
    "B": (MODEL_B, MODEL_B_VALUES, "msci", {1: 1, 2: 2, 3: 3, 4: 4, 5: 1, 7: 7, 8: 2}),
    "B, 4.7": (MODEL_B, MODEL_B_VALUES, "msci", {1: 5, 2: 8, 3: 3, 4: 4, 5: 5, 7: 7, 8: 8}),
    "B, inner": (MODEL_B, MODEL_B_VALUES, "inner", {1: 1, 2: 2, 3: 3, 4: 4, 5: 4, 7: 4, 8: 8}),
    "B, all": (MODEL_B, MODEL_B_VALUES, "all", dict.fromkeys([1, 2, 3, 4, 5, 7, 8], 4)),
    "D": (
        "(A,((B,Y[&phi=0.3])X,(C,X[&phi=0.1])Y)S)R",
        {"tau:4:R": 0.03, "tau:5:S": 0.02, "tau:6:X": 0.01, "tau:7:Y": 0.01, "phi:8<-7": 0.25, "phi:9<-6": 0.5},
        "msci",
        {1: 1, 2: 2, 3: 3, 4: 4, 5: 5, 6: 2, 7: 3},
    ),
}


@pytest.mark.parametrize("companion", ["control", "stopped output", "output whose means all tie"])
@pytest.mark.parametrize("case", LINKED_NETWORKS)
def test_links_follow_from_the_network(write, case, companion):
    newick, values, model, owners = LINKED_NETWORKS[case]
    if companion == "control":
        write("bpp.ctl", control(f"thetamodel = linked-{model}", newick))
    elif companion == "stopped output":
        write("out.txt", output(newick=newick))
    else:
        means = [0.002 if node in owners else -1 for node in range(1, 10 if case == "D" else 9)]
        write("out.txt", output(newick=newick, mean_thetas=means))
    assert theta_owners(write, thetas(*sorted(set(owners.values()))) | values) == owners


def test_two_edges_that_take_no_time_link_both_parents(write):
    write("bpp.ctl", control("thetamodel = linked-msci", MODEL_B.replace("yes", "no")))
    assert theta_owners(write, thetas(1, 2, 3, 4) | MODEL_B_VALUES) == {1: 1, 2: 2, 3: 3, 4: 4, 5: 1, 7: 3}


def test_a_branch_that_is_linked_to_a_species_of_one_sequence_has_no_theta(write):
    write("out.txt", output(newick=MODEL_B, counts=(1, 2, 2)))
    assert theta_owners(write, thetas(2, 3, 4, 7) | MODEL_B_VALUES) == {2: 2, 3: 3, 4: 4, 7: 7, 8: 2}


GHOST_RUN = thetas(1, 2, 3, 4) | TAUS | {"W:2->3:B->C": 5, "W:3->1:C->A": 5}
"""A table in which S has no column. Under linked-mscm, B has no sequences and S has the theta of A."""


@pytest.mark.parametrize(("model", "owner"), [("mscm", 1), ("inner", 4)])
@pytest.mark.parametrize("companion", ["control", "output"])
def test_the_parent_of_a_ghost_is_linked_as_the_model_says(write, companion, model, owner):
    if companion == "control":
        write("bpp.ctl", control(f"thetamodel = linked-{model}", counts=(2, 0, 2)))
    else:
        write("out.txt", output(counts=(2, 0, 2), mean_thetas=[0.001, 0.002, 0.003, 0.004, owner / 1000]))
    assert theta_owners(write, GHOST_RUN)[4] == owner


def test_a_link_that_nothing_tells_is_left_unknown(write):
    write("out.txt", output(counts=(2, 0, 2)))
    with pytest.warns(MSCWarning, match="linked-inner.*linked-mscm.*left unknown"):
        branches = read(write("out.mcmc.txt", table(GHOST_RUN))).branches()
    assert branches[branches.size_top.isna()].clade.tolist() == [("A", "B")]


def test_more_leaves_than_species_show_that_all_are_linked(write):
    write("out.gtree.L1", "(((^a:1,^a2:1):1,^b:2):1,^c:3):0.0;")
    values = {"theta:4:A,B,C": 0.004, "tau:4:A,B,C": 0.03, "tau:5:A,B": 0.02}
    assert theta_owners(write, values) == dict.fromkeys(range(1, 6), 4)


@pytest.mark.parametrize("companion", ["bpp.ctl", "out.txt"])
def test_real_links_whose_means_tie(data, tmp_path, companion):
    for name in (companion, "out.mcmc.txt"):
        shutil.copy(data / "faults/bpp-linked-msci" / name, tmp_path)
    sizes = {row.clade: row.size_top for row in read(tmp_path / "out.mcmc.txt").branches().itertuples()}
    assert (sizes["K",], sizes["C",]) == (0.000185, 0.000265)


def pair_rate(write):
    """Write the table of a network, and return the rate at which lineages coalesce in it if theta is 1."""
    path = write("out.mcmc.txt", table(thetas(1, 2, 3, 4, 5, 7, 8) | MODEL_B_VALUES))
    return read(path)._embedding.pair_rate


@pytest.mark.parametrize(("proposal", "rate"), [("hrdt", math.nan), ("lrht", math.nan), ("mu_i", 2)])
def test_the_main_output_shows_estimated_heredity_scalars(write, proposal, rate):
    write("out.txt", output([proposal], MODEL_B))
    assert pair_rate(write) == pytest.approx(rate, nan_ok=True)


@pytest.mark.parametrize(
    ("scalars", "rate"), [("1\n0.25\n", math.nan), ("1\n1\n", 2), ("0.25 0.25", 8), ("x", math.nan)]
)
def test_fixed_heredity_scalars_are_read_from_their_file(write, scalars, rate):
    write("bpp.ctl", control("heredity = 2 scalars.txt", MODEL_B))
    write("scalars.txt", scalars)
    assert pair_rate(write) == pytest.approx(rate, nan_ok=True)


def test_the_main_output_names_its_control_file(write):
    write("out.txt", output(newick=MODEL_B))
    write("bpp.ctl", control(newick=MODEL_B))
    write("another.ctl", control("heredity = 2 scalars.txt", MODEL_B))
    assert pair_rate(write) == 2


def test_real_heredity_scalars_without_a_control_file(data):
    assert set(read(data / "faults/bpp-heredity").transfers().basis) == {"inheritance"}


def test_the_starting_tree_of_a_stopped_search_is_no_result(write):
    with pytest.raises(MSCError, match="only the tree that it started from"):
        read(write("out.txt", output() + " stree: Sspr (0.8000) & Ssnl (0.2000)\n"))


def test_a_main_output_that_ends_inside_its_summary_still_describes_the_table(write):
    write("out.txt", output(newick=MODEL_B, mean_thetas=[0.001, 0.002]).rstrip())
    assert theta_owners(write, thetas(1, 2, 3, 4, 7) | MODEL_B_VALUES)[5] == 1


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (table({"tau:3:A,B": 0.02}), UNIT),
        (table(MODEL_B_VALUES), UNIT),
        ("((A #0.01: 0.02, B #0.01: 0.02) #0.01: 0.01, C: 0.03) #0.01;", UNIT),
        (f"#NEXUS\nBEGIN TREES;\nUTREE 1 = {DATED_SPECIES}\nEND;\n[Species tree with tau as branch lengths]", UNIT),
        (LEVEL_GENE, UNIT),
        (UNEVEN_GENE, ""),
        ("((A, B) #0.9, C);", ""),
        (DATED_SPECIES, ""),
    ],
)
def test_heights_carry_their_unit(write, text, unit):
    write("bpp.ctl", control(newick=MODEL_B))
    assert open_series(write("trees.txt", text), "the trees", encoding=None).first_tree.timing.unit == unit
