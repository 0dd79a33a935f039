"""Every folder of real program output draws, from Python and from the command line."""

import re
import warnings

import pytest

from tests.picture import Picture
from toytree_msc import MSCError, MSCWarning, Posterior, read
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


FOLDERS = {  # species and loci, or what the error says
    "astral-baobab": "several ways",
    "astral-bootstrap": (6, 30),
    "astral-lauraceae": (52, 100),
    "beast1": 'Pass fit="lift"',
    "bpp-11-species": (11, 1),
    "bpp-4.7": (4, 1),
    "bpp-a00": (4, 1),
    "bpp-a01": (4, 2),
    "bpp-linked": (4, 1),
    "bpp-locusrate": (4, 2),
    "bpp-msci-frogs-A": (4, 1),
    "bpp-msci-frogs-D": (4, 1),
    "bpp-msci-yeast": (5, 2),
    "bpp-mscm-anopheles": (6, 2),
    "bpp-relaxed-clock": (4, 1),
    "fossils": (24, 0),
    "gopher": (8, 3),
    "mrbayes-best": (4, 2),
    "msprime": (5, 11),
    "primates": "several ways",
    "revbayes": (23, 1),
    "simphy": "Pass gene_scale=",
    "snapp": (6, 0),
    "speciesnetwork": (3, 3),
    "starbeast-linear": (8, 3),
    "starbeast2-linear": (8, 3),
}


@pytest.mark.filterwarnings("ignore::toytree_msc.MSCWarning")
@pytest.mark.parametrize("folder", FOLDERS)
def test_each_folder_is_read_or_says_what_it_needs(data, folder):
    for given in (data / folder, sorted((data / folder).iterdir(), reverse=True)):
        if isinstance(FOLDERS[folder], str):
            with pytest.raises(MSCError, match=FOLDERS[folder]):
                read(given)
        else:
            msc = read(given)
            assert (len(msc.imap), len(msc.loci)) == FOLDERS[folder]


@pytest.mark.parametrize("folder", ["bpp-locusrate", "bpp-4.7", "bpp-linked", "bpp-11-species"])
def test_every_bpp_gene_tree_fits_and_has_its_root_at_its_recorded_time(data, folder):
    samples = Posterior(data / folder, loci=0)
    text = min((data / folder).glob("*.gtree.L*")).read_text()
    assert [msc.genes[0].treenode.height for msc in samples] == pytest.approx(
        [float(time) for time in re.findall(r"TH=([\d.]+)", text)], abs=5e-6
    )
    assert samples[0].branches().size_top.isna().sum() == 11 * (folder == "bpp-11-species")


def test_no_support_is_lost_to_an_outgroup(data):
    path = data / "astral-lauraceae/astral-bs10-speices.tre"
    with pytest.warns(MSCWarning, match="outgroup="):
        trees = [read(path, fit="topology", outgroup=name).species for name in (None, "Amborella_trichopoda")]
    before, after = (sorted(tree.get_node_data("support").dropna()) for tree in trees)
    assert (before, len(after)) == (after, 49)
