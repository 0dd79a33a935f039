"""BPP's files, as each of its versions and models writes them."""

import math
import random

import pytest

from tests.cases import S
from toytree_msc import MSCError, MSCWarning, Posterior, read
from toytree_msc.model import simulate

GENE = "((^a:{0},^b:{0}):{0},^c:{1}):0.000000;"
IMAP = {"a": "A", "b": "B", "c": "C"}
FIGTREE = "#NEXUS\nBEGIN TREES;\n\tUTREE 1 = {};\nEND;\n[Species tree with tau as branch lengths and theta as labels]\n"


class Run:
    """A random tree with random parameters, numbered as BPP does it."""

    def __init__(self, seed, count, names=None):
        rng = random.Random(seed)
        self.tree = tree = simulate.species_tree(names or [f"{chr(75 + i)}{'x' * (i % 3)}" for i in range(count)], rng)
        tips, inner, stack = rng.sample(range(count), count), [], [tree.root]
        while stack:
            node = stack.pop()
            inner += [node] * (node >= count)
            stack += reversed(tree.children[node])
        self.nodes, self.count = tips + inner, count
        self.taus = [0.0] * count
        for node in tree.inner:
            self.taus.append(
                round(max(self.taus[child] for child in tree.children[node]) + rng.uniform(0.001, 0.01), 6)
            )
        self.thetas = [round(rng.uniform(0.001, 0.01), 6) for _ in self.taus]
        self.names = list(tree.names)

    def label(self, node, joint):
        return self.names[node] or joint.join(self.label(child, joint) for child in self.tree.children[node])

    def newick(self, node=None):
        node = self.tree.root if node is None else node
        kids = self.tree.children[node]
        return f"({', '.join(map(self.newick, kids))})" * bool(kids) + self.names[node]

    def table(self, old, without=()):
        def column(kind, number, node):
            label = self.label(node, "" if old else ",") * (self.count <= 10)
            return f"{kind}_{number}{label}" if old else f"{kind}:{number}:{label}".rstrip(":")

        cells = {column("theta", i, n): self.thetas[n] for i, n in enumerate(self.nodes, 1) if n not in without}
        cells |= {column("tau", i, n): self.taus[n] for i, n in enumerate(self.nodes, 1) if n >= self.count}
        return (
            "\t".join(["Gen", *cells, "lnL"])
            + "\n"
            + "\t".join(["2", *map("{:.6f}".format, cells.values()), "-1"])
            + "\n"
        )

    def control(self, more=""):
        species = " ".join(self.names[tip] for tip in self.nodes[: self.count])
        counts = "2 " * self.count
        return f"jobname = out\nspecies&tree = {self.count} {species} # c\n {counts}\n {self.newick()};\n{more}\n"

    def output(self):
        rows = (
            f"{i}    {self.taus[n]:.6f}   {self.thetas[n]:.6f}   {self.label(n, ',')} [ x ]\n"
            for i, n in enumerate(self.nodes)
        )
        head = f"Using BPP version: 4.8.7\nInitial species tree: {self.newick()};\n\n"
        return (
            f"{head}List of nodes, taus and thetas:\nNode (+1)       Tau      Theta    Label\n{''.join(rows)}\nmore\n"
        )

    def check(self, msc, unknown=()):
        found = {row.clade: (row.bottom, row.size_top) for row in msc.branches().itertuples()}
        for node, (tau, theta) in enumerate(zip(self.taus, self.thetas, strict=True)):
            assert found[self.tree.clade(node)] == pytest.approx(
                (tau, math.nan if node in unknown else theta), nan_ok=True
            )


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_labels_spell_out_the_tree(write, seed, old):
    run = Run(seed, 2 + seed % 9, [str(i + 1) for i in range(2 + seed % 9)] if seed % 5 == 4 else None)
    run.check(read(write("out.mcmc.txt", run.table(old, without=[0] * (seed % 5 == 1)))), [0] * (seed % 5 == 1))


@pytest.mark.parametrize("companion", ["output", "control"])
@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize(("count", "named"), [(11, False), (14, True), (5, True)])
def test_else_a_file_beside_the_table_has_the_tree(write, count, named, old, companion):
    run = Run(count, count)
    for node in run.tree.inner[::2] if named else ():
        run.names[node] = f"N{node}"
    table = write("out.mcmc.txt", run.table(old))
    with pytest.raises(MSCError, match="main output, control file or FigTree"):
        read(table)
    write("another.txt", Run(99, count).output())
    write("out.txt" if companion == "output" else "bpp.ctl", getattr(run, companion)())
    run.check(read(table))


def test_figtree_serves_where_no_species_has_a_theta(write):
    run = Run(0, 12)
    write("FigTree.tre", FIGTREE.format(run.newick()))
    run.check(read(write("mcmc.txt", run.table(True, without=range(12)))), range(12))


def test_the_main_output_leads_to_the_samples_or_gives_the_means(write):
    run = Run(0, 6)
    output = write("out.txt", run.output())
    run.check(read(output))
    run.thetas[0] = 0.5
    write("out.mcmc.txt", run.table(False))
    run.check(read(output))


@pytest.mark.parametrize("companion", [None, "output", "control"])
@pytest.mark.parametrize("model", ["linked-all", "linked-inner"])
def test_linked_thetas(write, model, companion):
    run = Run(1, 5)
    linked = range(0 if model == "linked-all" else 5, 8)
    for node in linked:
        run.thetas[node] = run.thetas[-1]
    if companion:
        write(
            "out.txt" if companion == "output" else "a.ctl",
            run.output() if companion == "output" else run.control(f"thetamodel = {model}"),
        )
    run.check(read(write("out.mcmc.txt", run.table(False, without=linked))))


def test_species_of_one_sequence_get_no_theta_from_linked_ancestors(write):
    run = Run(1, 5)
    run.thetas[5:] = [run.thetas[-1]] * 4
    write("out.ctl", run.control("thetamodel = linked-inner"))
    run.check(read(write("out.mcmc.txt", run.table(False, without=range(8)))), range(5))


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
