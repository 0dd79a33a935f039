"""BPP's files, as each of its versions and models writes them."""

import contextlib
import math
import random

import pytest

from tests.cases import S, yule_tree
from toytree_msc import MSCError, MSCWarning, Posterior, read

GENE = "((^a:{0},^b:{0}):{0},^c:{1}):0.000000;"
"""A gene tree to be formatted with the height of its first coalescence, and twice that."""
IMAP = {"a": "A", "b": "B", "c": "C"}
FIGTREE = "#NEXUS\nBEGIN TREES;\n\tUTREE 1 = {};\nEND;\n[Species tree with tau as branch lengths and theta as labels]\n"


class RandomRun:
    """A random species tree with random taus and thetas, which writes the files that BPP would."""

    def __init__(self, seed, species_count, names=None):
        """Draw the tree, the order of its species in the control file, and the parameters."""
        rng = random.Random(seed)
        names = names or [chr(ord("K") + number) + "x" * (number % 3) for number in range(species_count)]
        self.tree = tree = yule_tree(names, rng)
        self.species_count = species_count
        self.names = list(tree.names)
        self.bpp_order = rng.sample(range(species_count), species_count)
        """The nodes in the order of BPP's numbers: the species, and then the inner nodes in preorder."""
        stack = [tree.root]
        while stack:
            node = stack.pop()
            if tree.children[node]:
                self.bpp_order.append(node)
                stack += reversed(tree.children[node])
        self.taus = [0.0] * species_count
        for node in tree.inner:
            oldest_child = max(self.taus[child] for child in tree.children[node])
            self.taus.append(round(oldest_child + rng.uniform(0.001, 0.01), 6))
        self.thetas = [round(rng.uniform(0.001, 0.01), 6) for _ in self.taus]

    def label(self, node, separator):
        """Return a node's name, or else its children's labels joined by the separator."""
        return self.names[node] or separator.join(self.label(child, separator) for child in self.tree.children[node])

    def newick(self, node=None):
        """Return the topology below a node, by default the root, without a semicolon."""
        if node is None:
            node = self.tree.root
        children = self.tree.children[node]
        if not children:
            return self.names[node]
        return f"({', '.join(map(self.newick, children))}){self.names[node]}"

    def table(self, old, without=()):
        """Return mcmc.txt with one sample, as before version 4.8 if `old`. The nodes `without` get no theta."""

        def column(parameter, number, node):
            """Return the name of a column, which has no label if there are more than ten species."""
            separator = "" if old else ","
            label = self.label(node, separator) if self.species_count <= 10 else ""
            return f"{parameter}_{number}{label}" if old else f"{parameter}:{number}:{label}".rstrip(":")

        values = {}
        for number, node in enumerate(self.bpp_order, 1):
            if node not in without:
                values[column("theta", number, node)] = self.thetas[node]
        for number, node in enumerate(self.bpp_order, 1):
            if node in self.tree.inner:
                values[column("tau", number, node)] = self.taus[node]
        header = "\t".join(["Gen", *values, "lnL"])
        row = "\t".join(["2", *(f"{value:.6f}" for value in values.values()), "-1"])
        return f"{header}\n{row}\n"

    def control(self, settings=""):
        """Return the control file, with further lines of settings."""
        count = self.species_count
        species = " ".join(self.names[tip] for tip in self.bpp_order[:count])
        sequence_counts = "2 " * count
        return (
            f"jobname = out\nspecies&tree = {count} {species} # c\n {sequence_counts}\n {self.newick()};\n{settings}\n"
        )

    def output(self):
        """Return the main output, with the parameters as their posterior means."""
        head = f"Using BPP version: 4.8.7\nInitial species tree: {self.newick()};\n\n"
        title = "List of nodes, taus and thetas:\nNode (+1)       Tau      Theta    Label\n"
        rows = (
            f"{number}    {self.taus[node]:.6f}   {self.thetas[node]:.6f}   {self.label(node, ',')} [ x ]\n"
            for number, node in enumerate(self.bpp_order)
        )
        return head + title + "".join(rows) + "\nmore\n"

    def check(self, msc, unknown=()):
        """Assert that each branch that was read has its tau and its theta, or no theta if it is `unknown`."""
        read_values = {row.clade: (row.bottom, row.size_top) for row in msc.branches().itertuples()}
        for node, (tau, theta) in enumerate(zip(self.taus, self.thetas, strict=True)):
            expected = (tau, math.nan if node in unknown else theta)
            assert read_values[self.tree.clade(node)] == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_labels_spell_out_the_tree(write, seed, old):
    count = 2 + seed % 9
    numbers_as_names = [str(i + 1) for i in range(count)] if seed % 5 == 4 else None
    without_theta = [0] if seed % 5 == 1 else []
    run = RandomRun(seed, count, numbers_as_names)
    run.check(read(write("out.mcmc.txt", run.table(old, without=without_theta))), unknown=without_theta)


@pytest.mark.parametrize("companion", ["output", "control"])
@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize(("count", "named"), [(11, False), (14, True), (5, True)])
def test_else_a_file_beside_the_table_has_the_tree(write, count, named, old, companion):
    run = RandomRun(count, count)
    if named:
        for node in run.tree.inner[::2]:
            run.names[node] = f"N{node}"
    table = write("out.mcmc.txt", run.table(old))
    with pytest.raises(MSCError, match="main output, control file or FigTree"):
        read(table)
    write("another.txt", RandomRun(99, count).output())
    write("out.txt" if companion == "output" else "bpp.ctl", getattr(run, companion)())
    run.check(read(table))


def test_figtree_serves_where_no_species_has_a_theta(write):
    run = RandomRun(0, 12)
    write("FigTree.tre", FIGTREE.format(run.newick()))
    run.check(read(write("mcmc.txt", run.table(old=True, without=range(12)))), unknown=range(12))


def test_the_main_output_leads_to_the_samples_or_gives_the_means(write):
    run = RandomRun(0, 6)
    output = write("out.txt", run.output())
    run.check(read(output))
    run.thetas[0] = 0.5
    write("out.mcmc.txt", run.table(old=False))
    run.check(read(output))


@pytest.mark.parametrize("companion", [None, "output", "control"])
@pytest.mark.parametrize("model", ["linked-all", "linked-inner"])
def test_linked_thetas(write, model, companion):
    run = RandomRun(1, 5)
    linked = range(0 if model == "linked-all" else 5, 8)
    for node in linked:
        run.thetas[node] = run.thetas[-1]
    if companion == "output":
        write("out.txt", run.output())
    elif companion == "control":
        write("a.ctl", run.control(f"thetamodel = {model}"))
    expected_warning = contextlib.nullcontext()
    if model == "linked-all" and companion is None:  # linked-inner has the same columns if no species has a theta.
        expected_warning = pytest.warns(MSCWarning, match="Only the root has a theta")
    with expected_warning:
        run.check(read(write("out.mcmc.txt", run.table(old=False, without=linked))))


def test_species_of_one_sequence_get_no_theta_from_linked_ancestors(write):
    run = RandomRun(1, 5)
    run.thetas[5:] = [run.thetas[-1]] * 4
    write("out.ctl", run.control("thetamodel = linked-inner"))
    run.check(read(write("out.mcmc.txt", run.table(old=False, without=range(8)))), unknown=range(5))


@pytest.mark.parametrize("rate", [0.2, 1, 4.7])
@pytest.mark.parametrize("end", ["\n", "\r\n", ""])
def test_a_locus_rate_is_undone(write, rate, end):
    genes = write("L1", f"{GENE.format(f'{1.5 * rate:.6f}', f'{3 * rate:.6f}')} [TH=3.000000, TL=9]{end}" * 2)
    assert [node.height for node in read(S, genes, imap=IMAP).genes[0][3:]] == pytest.approx([1.5, 3])


def test_a_tree_whose_root_time_is_cut_off_is_left_out(write):
    line = f"{GENE.format(3, 6)} [TH=3.000000, TL=9]\n"
    with pytest.warns(MSCWarning, match="ends inside"):
        assert len(Posterior(S, write("L1", 2 * line + line[:-12]), imap=IMAP)) == 2


@pytest.mark.parametrize("trailer", [" [TH=3.000000, TL=9]", ""])
def test_a_relaxed_clock_cannot_be_undone_even_where_it_would_fit(write, trailer):
    genes = write("out.gtree.L1", f"((^a:2.5,^b:2.4):2,^c:4.5):0.000000;{trailer}\n")
    with pytest.warns(MSCWarning, match=r"topology.*relaxed clock"):
        read(S, genes, imap=IMAP)
    for fit in ("strict", "lift"):
        with pytest.raises(MSCError, match=r'relaxed clock.*Pass fit="topology"'):
            read(S, genes, imap=IMAP, fit=fit)


def test_old_gene_trees_are_samples_and_their_rates_are_not_taken_for_times(write):
    genes = write("locus", f"{GENE.format(2, 4)}\n" * 3)
    assert len(Posterior(S, genes, imap=IMAP)) == 3
    write("run.ctl", "species&tree = 3 A B C\n1 1 1\n((A,B),C);\nlocusrate = 1 0 0 2 iid\n")
    with pytest.warns(MSCWarning, match=r"topology.*does not record"):
        read(S, genes, imap=IMAP)


def test_delimitation_is_named(write):
    with pytest.raises(MSCError, match="delimitation"):
        read(write("a10.txt", "Gen\tnp\ttree\ttheta:1:A\ttau:3:A,B\n1\t2\t1\t0.1\t0.2\n"))
