"""Every folder of real program output draws, from Python and from the command line."""

import warnings

import pytest

from tests.picture import Picture
from toytree_msc import MSCWarning, Posterior, read
from toytree_msc.cli import main

DRAWING = ("style", "widths", "width_scale")
BAOBAB = {"fit": "topology", "loci": 2}
RUNS = [
    ("gopher", "gopher.species.trees", "gopher.gene26.trees", {}, 8, 26),
    ("starbeast-linear", "gopher.species.trees", "gopher.gene29.trees", {"style": "proportional"}, 8, 26),
    ("starbeast-linear", "gopher.species.tre", "gopher.gene26.trees", {"fit": "lift"}, 8, 26),
    ("starbeast2-linear", "species.trees", "47.trees", {"style": "proportional", "width_scale": "log"}, 8, 26),
    ("beast1", "species.trees", "gene1.trees", {"fit": "lift", "imap": "map.tsv"}, 4, 47),
    ("bpp-a01", "out.mcmc.txt", "out.gtree.L1", {"imap": "frogs.Imap.txt", "style": "proportional"}, 4, 42),
    ("bpp-a00", "out.mcmc.txt", "out.gtree.L1", {"imap": "frogs.Imap.txt"}, 4, 42),
    ("bpp-a00", "out.FigTree.tre", "out.gtree.L1", {"imap": "frogs.Imap.txt", "fit": "lift"}, 4, 42),
    ("astral-baobab", "astral.tre", "baobap-mltrees.txt", {"imap": "baobab.map.txt", **BAOBAB}, 6, 10),
    ("astral-baobab", "astral_t2.tre", "baobap-mltrees.txt", {"imap": "baobab.Astral.map.txt", **BAOBAB}, 6, 10),
    ("astral-lauraceae", "astral-bs10-speices.tre", "genetrees-bs10.tre", {"fit": "topology", "loci": 0}, 52, 46),
    ("simphy", "s_tree.trees", "g_trees01.trees", {"gene_scale": 1e8}, 5, 13),
    ("revbayes", "primates.tree", "FGA.trees", {"fit": "lift", "imap": "primates_FGA_species_map.txt"}, 23, 22),
    ("revbayes", "primates.tree", "FGA_MAP.tree", {"fit": "lift"}, 23, 22),
    ("snapp", "snap.trees", None, {"style": "tubes", "widths": "size", "width_scale": "sqrt"}, 6, 0),
    ("fossils", "fbd.species.trees", None, {}, 24, 0),
    ("fossils", "fbd.summary.tree", None, {"fit": "lift"}, 24, 0),
]


@pytest.mark.parametrize(("folder", "species", "genes", "options", "nspecies", "nleaves"), RUNS)
def test_it_draws(data, tmp_path, monkeypatch, folder, species, genes, options, nspecies, nleaves):
    monkeypatch.chdir(data / folder)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        msc = read(species, genes, **{key: value for key, value in options.items() if key not in DRAWING})
    canvas, _, mark = msc.draw_msc(**{key: value for key, value in options.items() if key in DRAWING})
    picture = Picture(canvas)
    assert (len(mark.order.species), len(mark.order.genes)) == (nspecies, nleaves)
    assert (picture.crossings(), picture.text_faults()) == (mark.order.crossings, [])
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    assert main(["draw", species, *filter(None, [genes]), "-o", str(tmp_path / "out.pdf"), *flags]) == 0
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("folder", "species", "genes", "imap", "count"),
    [
        ("starbeast-linear", "gopher.species.trees", "gopher.gene47.trees", None, 60),
        ("starbeast2-linear", "species.trees", "26.trees", None, 91),
        ("bpp-a01", "out.mcmc.txt", "out.gtree.L2", "frogs.Imap.txt", 100),
        ("bpp-a00", "out.mcmc.txt", "out.gtree.L1", "frogs.Imap.txt", 100),
        ("fossils", "fbd.species.trees", None, None, 60),
    ],
)
def test_every_sample_fits(data, monkeypatch, folder, species, genes, imap, count):
    monkeypatch.chdir(data / folder)
    samples = list(Posterior(species, genes, imap=imap))
    assert len(samples) == count
    for msc in samples if "linear" in folder else ():
        table = msc.branches()
        for node in msc.species[msc.species.ntips :]:
            assert table.size_bottom[node.idx] == pytest.approx(sum(table.size_top[c.idx] for c in node.children))
