"""Folders in which programs wrote several files for each locus, and loci that are there twice."""

import pickle
from pathlib import Path

import pytest

from tests.cases import CROSSED, G, S
from toytree_msc import MSCError, MSCWarning, Posterior, read

SUPPORTED = G.replace("):", ")87:")
FASTA = ">A_1\nACGT\n"
REPORT = f"Tree in newick format:\n\n{G}\n"
RAXML = {
    "RAxML_bestTree.{}": G,
    "RAxML_info.{}": "This is RAxML version 8\n",
    "RAxML_parsimonyTree.{}.RUN.0": G,
    "RAxML_randomTree.{}": G,
    "RAxML_result.{}.RUN.0": G,
    "RAxML_bestTree.{}.PARTITION.0": G,
    "{}.phy.reduced": "3 4\nA_1 ACGT\n",
}
RAXML_NG = {
    "{}.fa": FASTA,
    "{}.fa.raxml.bestTree": G,
    "{}.fa.raxml.bestTreeCollapsed": G,
    "{}.fa.raxml.bestPartitionTrees": G * 2,
    "{}.fa.raxml.mlTrees": G * 2,
    "{}.fa.raxml.lastTree.TMP": G,
    "{}.fa.raxml.log": "RAxML-NG v. 1.2\n",
    "{}.fa.raxml.rba": b"\x00\x01",
}
IQTREE = {"{}.fasta": FASTA, "{}.fasta.log": "IQ-TREE\n", "{}.fasta.bionj": G, "{}.fasta.iqtree": REPORT}
OUTPUTS = {  # the files of one locus, and whether one of them has supports
    "raxml": (RAXML, False),
    "raxml bootstraps": (
        RAXML
        | {"RAxML_bipartitions.{}": SUPPORTED, "RAxML_bipartitionsBranchLabels.{}": G, "RAxML_bootstrap.{}": G * 2},
        True,
    ),
    "raxml-ng": (RAXML_NG, False),
    "raxml-ng bootstraps": (
        RAXML_NG | {"{}.fa.raxml.supportFBP": SUPPORTED, "{}.fa.raxml.supportTBE": G, "{}.fa.raxml.bootstraps": G * 2},
        True,
    ),
    "iqtree": (IQTREE | {"{}.fasta.treefile": G, "{}.fasta.runtrees": G * 2}, False),
    "iqtree bootstraps": (
        IQTREE | {"{}.fasta.treefile": SUPPORTED, "{}.fasta.contree": G, "{}.fasta.ufboot": G * 2},
        True,
    ),
    "copies": ({"{}.treefile": G, "{}.treefile.collapsed": G, "{}_rooted.tre": SUPPORTED, "{}-BS10.nwk": G}, True),
}
LOCI = ("g1", "g2", "g10")


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s").write_text(S)


def write_files(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def write_loci(files, folder="loci"):
    for locus in LOCI:
        write_files({f"{folder}/{name}".replace("{}", locus): content for name, content in files.items()})


def have_supports(msc):
    return {87 in [node.support for node in gene.traverse()] for gene in msc.genes}


@pytest.mark.parametrize("program", OUTPUTS)
@pytest.mark.parametrize(
    ("folder", "arguments"), [("loci", ["loci", "loci/*"]), ("loci/{}", ["loci", "loci/*", "loci/*/*"])]
)
def test_each_locus_gives_one_tree_under_its_name(program, folder, arguments):
    files, has_supports = OUTPUTS[program]
    write_loci(files, folder)
    for argument in arguments:
        for species in ("s", S):
            msc = read(species, argument)
            assert (sorted(msc.loci), have_supports(msc)) == (sorted(LOCI), {has_supports})


@pytest.mark.parametrize("folder", ["loci/{}", "loci/{}/iqtree"])
def test_subfolders_name_loci_whose_files_are_named_alike(folder):
    write_loci({"out.treefile": G, "out.contree": G}, folder)
    assert read("s", "loci").loci == read("s", folder.replace("{}", "*") + "/*.treefile").loci == LOCI


def test_a_run_in_steps_is_one_locus_if_it_has_its_own_subfolder():
    write_loci(
        {"RAxML_bestTree.ml": G, "RAxML_bootstrap.boot": G * 2, "RAxML_bipartitions.final": SUPPORTED}, "loci/{}"
    )
    msc = read("s", "loci")
    assert (msc.loci, have_supports(msc)) == (LOCI, {True})


def test_the_output_of_pargenes_is_read_from_its_top():
    files = {
        "mlsearch_run/results/{}/{}.raxml.bestTree": G,
        "mlsearch_run/results/{}/sorted_ml_trees.newick": G * 2,
        "mlsearch_run/results/{}/multiple_runs/0/{}.raxml.bestTree": G,
        "mlsearch_run/bootstraps/{}/{}_bs0.raxml.bootstraps": G * 2,
        "concatenated_bootstraps/{}.bs": G * 2,
        "supports_run/results/{}.support.raxml.support": SUPPORTED,
        "astral_run/gene_trees.newick": G * 3,
    }
    write_loci(files)
    msc = read("s", "loci")
    assert (msc.loci, have_supports(msc)) == (LOCI, {True})


def test_windows_of_two_chromosomes_are_not_merged():
    write_files({f"loci/chr{n}/w{w}.treefile": tree for n, tree in enumerate([G, CROSSED]) for w in range(2)})
    assert len(read("s", "loci").loci) == 4


def test_the_choice_is_told_and_a_files_name_still_finds_its_locus(capsys):
    write_loci(OUTPUTS["raxml bootstraps"][0])
    msc = read("s", "loci/*")
    assert "such as RAxML_bipartitions.g1 and not RAxML_bestTree.g1" in capsys.readouterr().err
    assert read("s", "loci", loci=["RAxML_bestTree.g2", "RAxML_bipartitions.g1", 2]).loci == ("g2", "g1", "g10")
    for whole in (pickle.loads(pickle.dumps(msc)), Posterior("s", "loci")[0]):
        _, _, mark = whole.draw_msc(loci="RAxML_bestTree.g2", strategy="input")
        assert len(mark.order.genes) == 3


def test_by_products_can_be_passed_on_purpose():
    write_loci(OUTPUTS["iqtree bootstraps"][0])
    assert have_supports(read("s", "loci/*.contree")) == {False}


@pytest.mark.parametrize("species", ["s", S])
@pytest.mark.parametrize("genes", ["empty", "loci", "loci/*", "loci/*.treefile"])
def test_a_gene_argument_that_gives_nothing_is_an_error(species, genes):
    Path("empty").mkdir()
    write_loci(IQTREE)
    with pytest.raises(MSCError, match=r"Found no gene trees|neither an existing file"):
        read(species, genes)
    assert read(species, []).loci == read(species, None).loci == ()


@pytest.mark.parametrize(
    ("files", "genes", "evidence"),
    [
        ({"g": G}, ["g", "./g"], "are the same file"),
        ({"g.treefile": G, "g.rooted": G}, ["g.treefile", "g.treefile", "g.rooted"], "are the same file"),
        ({"x/g0.tre": G, "x/g0.nwk": CROSSED}, "x", "are named like one locus"),
        ({"x/g0.tre": G, "x/g0 copy.tre": SUPPORTED}, "x", "hold the same tree"),
        ({"x/RAxML_bestTree.g0_ml": G, "x/RAxML_bipartitions.g0_final": SUPPORTED}, "x", "hold the same tree"),
        ({"x/g0/g0.tre": G, "x/g0/g0_nj.tre": CROSSED}, "x", "are named like one locus"),
        ({"x/a": G, "x/b": CROSSED, "x/all": G + CROSSED}, "x", "hold the same trees"),
        ({"x/loci.tre": G * 2, "x/loci-rooted.tre": CROSSED * 2}, "x/*", "are named like one locus"),
    ],
)
def test_twins_that_no_rule_explains_get_a_warning(files, genes, evidence):
    write_files(files)
    with pytest.warns(MSCWarning, match=f"counted twice: .* {evidence}\\.") as warnings:
        read("s", genes)
    assert len(warnings) == 1


def test_a_pattern_that_matches_the_species_file_does_not_make_it_a_locus():
    write_files({"species.tre": S, "g.tre": G})
    assert read("species.tre", "*.tre").loci == ("g",)


def test_a_map_of_one_leaf_for_each_species_is_not_read_backwards():
    write_files({"run/a": G, "run/b": S, "run/map": "A_1 A\nB_1 B\nC_1 C\n"})
    assert read("run/b", ["run/a", "run/map"]).loci == read("run").loci == ("a",)


def test_the_reading_that_an_error_offers_works():
    in_bv = f"\n 3\n\n{S}\n\n 0.1 0.2 0.3\n\nHessian\n"
    write_files({"run/dated": S, "run/in.BV": in_bv, "run/loci.treefile": G * 2, "run/loci-rooted.treefile": G * 2})
    with pytest.raises(MSCError, match="several ways") as error:
        read("run")
    assert "in.BV" not in str(error.value)
    _, species, _, genes, _ = str(error.value).partition("such as")[2].split("'")
    assert (Path(species).name, len(read(species, genes).loci)) == ("dated", 2)


@pytest.mark.filterwarnings("ignore:Drawn by topology")
def test_real_folders(data):
    faults = data / "faults"
    msc = read(faults / "species.tre", faults / "raxml")
    assert msc.loci == tuple(f"g{number}" for number in range(40))
    assert msc.concordance().asymmetry_p.min() == pytest.approx(0.096, abs=5e-4)
    assert read(faults / "species.tre", faults / "subfolders").loci == tuple(f"uce{number}" for number in range(40))
