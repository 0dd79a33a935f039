"""A test for each rule that gives files their roles, named after the rule.

The last test takes each rule out of its list in turn, and checks that the rule's own test then fails.
"""

import os
import shutil
from pathlib import Path

import pytest

from tests.cases import G, S, nexus
from toytree_msc import MSCError, MSCWarning
from toytree_msc.io.folders import roles
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason

RULE_LISTS = [name for name, value in vars(roles).items() if name.isupper() and isinstance(value, tuple)]

# S is a dated tree of the species A, B and C, and G one of the leaves A_1, B_1 and C_1. Neither has marks.
WITH_SIZES = "((A[&pop=1]:1,B[&pop=1]:1)[&pop=1]:1,C[&pop=1]:2)[&pop=1];"
UNDATED = "((A:1,B:3):1,C:9);"
FROGS = "((Rana:1,Hyla:1):1,Bufo:2);"
FASTA = ">x\nACGT\n"
MAP = "x A\ny B\nz C\n"
BPP_SAMPLES = "Gen\ttheta:4:A,B,C\ttheta:5:A,B\ttau:4:A,B,C\ttau:5:A,B\n1\t1\t1\t2\t1\n2\t1\t1\t2\t1\n"
BPP_GENES = "((A^1:1.5,B^1:1.5):1.5,C^1:3):0.000000; [TH=3.000000, TL=7]\n" * 2
BPP_OUTPUT = "Using BPP version: 4.8.7\nInitial species tree: ((A,B),C);\n"
BPP_CONTROL = "species&tree = 3 A B C\n1 1 1\n((A,B),C);\n"


def log_of(tree):
    return nexus([tree, tree])


def summary_of(tree):
    return tree.replace(";", "[&posterior=1];")


@pytest.fixture(autouse=True)
def empty_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_files(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def assign(files, *arguments):
    """Write the files, and give roles to the arguments, or without any to the whole folder."""
    write_files(files)
    return roles.assign_roles(arguments or ["."], imap=None, encoding=None)


def taken(files, *arguments):
    """Return the name of the species file, followed by those of the loci."""
    result = assign(files, *arguments)
    return [os.path.basename(series.name) for series in (result.species, *result.genes)]


def reasons_in(assignment):
    names = [file if isinstance(file, str) else file.name for file in assignment.left_out]
    return dict(zip(map(os.path.basename, names), assignment.left_out.values(), strict=True))


def left_out(files, *arguments):
    """Return the reason for each file that the rules leave out, by its name."""
    write_files(files)
    assignment = Assignment(arguments or ["."], imap=None, encoding=None)
    for rule in (*roles.OPENING_RULES, *roles.SCREENING_RULES, *roles.SPECIES_RULES, *roles.LOCUS_RULES):
        rule(assignment)
    return reasons_in(assignment)


def left_out_of_gene_folder(files):
    write_files(files)
    return reasons_in(roles.find_loci_in_folders(["."], encoding=None))


# Opening


def test_refuse_missing_files():
    with pytest.raises(MSCError, match=r"gnee\.contree.*Check the path"):
        assign({"species.tre": S, "gene.tre": G}, "species.tre", "gene.tre", "gnee.contree")


def test_read_subfolders_of_loci():
    assert taken({"s": S, "run/uce1/a": G, "run/uce2/b": G}, "s", "run") == ["s", "a", "b"]
    assert taken({"run/s": S}, "run") == ["s", "a", "b"]


def test_leave_out_hidden_files():
    files = {"s": S, "g": G, ".g": G}
    assert left_out(files) == {".g": LeftOutReason.HIDDEN}
    assert taken(files, "s", ".g") == ["s", ".g"]


ORTHOFINDER = {
    "Results/Species_Tree/SpeciesTree_rooted.txt": UNDATED,
    "Results/Species_Tree/SpeciesTree_rooted_node_labels.txt": "((A:1,B:3)N1:1,C:9)N0;",
    "Results/Gene_Duplication_Events/SpeciesTree_Gene_Duplications_0.5_Support.txt": "((A_2,B_0)N1_0,C_0)N0_1;",
    "Results/Gene_Trees/OG0000000_tree.txt": "(A_x,A_y,B_z);",
    "Results/Resolved_Gene_Trees/OG0000000_tree.txt": "((A_x,A_y)n1,B_z)n0;",
    "Results/Resolved_Gene_Trees/OG0000001_tree.txt": "((A_u,B_v)n1,C_w)n0;",
    "Results/WorkingDirectory/SpeciesTree_rooted_ids.txt": "((0:1,1:3):1,2:9);",
    "Results/WorkingDirectory/Trees_ids/OG0000000_tree_id.txt": "(0_0,0_1,1_0);",
    "Results/Log.txt": "Started OrthoFinder\n",
}


def test_leave_out_orthofinders_by_products():
    assert left_out(ORTHOFINDER, "Results")["Gene_Trees"] == LeftOutReason.BY_PRODUCT
    for folder in ("Results", "."):
        assert taken(ORTHOFINDER, folder) == ["SpeciesTree_rooted.txt", "OG0000000_tree.txt", "OG0000001_tree.txt"]


def test_a_file_with_a_repeated_name_is_a_locus():
    assert taken({"a.tre": "((A,A),(B,C));", "b.tre": UNDATED}) == ["b.tre", "a.tre"]


def test_leave_out_subfolders():
    assert left_out({"s": S, "g": G, "old/g": G}) == {"old": LeftOutReason.NOT_A_FILE}


def test_leave_out_by_products():
    files = {"s": S, "a.treefile": G, "a.contree": G}
    assert left_out(files) == {"a.contree": LeftOutReason.BY_PRODUCT}
    assert taken(files, "s", "a.contree", "a.treefile") == ["s", "a.treefile"]
    assert taken(files, "s", "a.contree") == ["s", "a.contree"]


def test_leave_out_data_of_programs_loci():
    files = {"s": S, "run/g.fasta": FASTA, "run/g.fasta.log": "Done", "run/g.fasta.treefile": G}
    assert taken(files, *files) == ["s", "g.fasta.treefile"]


def test_leave_out_bpp_control_files():
    files = {"mcmc.txt": BPP_SAMPLES, "bpp.ctl": BPP_CONTROL}
    assert left_out(files) == {"bpp.ctl": LeftOutReason.BPP_CONTROL_FILE}
    assert taken(files, "mcmc.txt", "bpp.ctl") == ["mcmc.txt"]


def test_leave_out_files_without_sign_of_trees():
    files = {"s": S, "g": f"A title\n{G}", "data": FASTA, "note": "done;"}
    assert left_out(files) == dict.fromkeys(["data", "note"], LeftOutReason.NO_SIGN_OF_TREES)


def test_open_tree_files():
    files = {"s": S, "g": G, "map": MAP}
    assert left_out(files, "s", "g", "map") == {"map": LeftOutReason.UNREADABLE}
    assert assign(files, "s", "g", "map").treeless_files == ["map"]


def test_refuse_passed_files_without_trees():
    with pytest.raises(MSCError, match="data is an alignment"):
        assign({"data": FASTA}, "data")
    with pytest.raises(MSCError, match=r"bpp\.ctl holds no trees\. Pass the folder"):
        assign({"bpp.ctl": BPP_CONTROL}, "bpp.ctl")


# Objections to the order in which files were passed


def test_without_an_objection_files_keep_their_roles():
    assert not assign({"s": S, "g": G}, "s", "g").was_inferred


def test_a_file_was_left_out():
    assert taken({"map": MAP, "s": S, "g": G}, "map", "s", "g") == ["s", "g"]


def test_first_file_has_several_tree_columns():
    trace = f"Iteration\tgene\tpsi\n0\t{G}\t{S}\n"
    assert taken({"trace": trace}, "trace") == ["trace, column psi", "trace, column gene"]


def test_bpp_output_was_passed():
    assert assign({"out.txt": BPP_OUTPUT, "out.gtree.L1": BPP_GENES}, "out.txt", "out.gtree.L1").was_inferred


def test_a_locus_may_be_the_species_tree():
    assert taken({"a": G, "b": G, "c": S}, "a", "b", "c") == ["c", "a", "b"]


def test_a_locus_only_sums_up_a_log():
    files = {"species.trees": log_of(S), "gene.trees": log_of(G), "gene_MCC.tre": summary_of(G)}
    assert taken(files, *files) == ["species.trees", "gene.trees"]


# Signs of a swap


def test_only_the_locus_has_species_marks():
    assert taken({"g": G, "s": WITH_SIZES}, "g", "s") == ["s", "g"]
    assert taken({"frogs": FROGS}, "frogs", "s") == ["frogs", "s"]


def test_locus_is_the_same_species_tree():
    files = {"s_MCC.tre": summary_of(WITH_SIZES), "s.trees": log_of(WITH_SIZES)}
    assert taken(files, *files) == ["s.trees"]


def test_first_file_sums_up_the_locus():
    files = {"run.tre": summary_of(S), "run.trees": log_of(S), "species.trees": log_of(S), "cytb.trees": log_of(S)}
    assert taken(files, "run.tre", "run.trees") == ["run.trees"]
    assert taken(files, "run.tre", "species.trees") == ["species.trees"]
    assert taken(files, "run.tre", "cytb.trees") == ["run.tre", "cytb.trees"]


def test_only_the_first_file_has_gene_marks():
    files = {"g": "((^x:1.5,^y:1.5):1.5,^z:3);", "s": S}
    assert taken(files, "g", "s") == ["s", "g"]


def test_first_files_leaves_belong_to_the_locus():
    assert taken({"g": G, "s": S}, "g", "s") == ["s", "g"]


def test_many_trees_come_before_a_single_tree():
    files = {"many": UNDATED * 3, "single": UNDATED, "log": log_of(S)}
    assert taken(files, "many", "single") == ["single", "many"]
    assert taken(files, "log", "single") == ["log", "single"]


def test_only_the_locus_is_named_as_species_tree():
    files = {"RAxML_bestTree.g0": UNDATED, "species.tre": UNDATED}
    assert taken(files, *files) == ["species.tre", "RAxML_bestTree.g0"]


# Screening


def test_refuse_unreadable_tree_files():
    with pytest.raises(MSCError, match=r"g2.*The only tree is cut off"):
        assign({"s": S, "g1": G, "g2": "((A_1:1,B_1"})


def test_parse_first_trees():
    assert left_out({"s": S, "notes": "Notes\n(see a:b, c);"}) == {"notes": LeftOutReason.FAULTY_FIRST_TREE}
    with pytest.raises(MSCError, match="Invalid edge length"):
        assign({"g": "((A:1,B:x):1,C:2);"})


def test_leave_out_words_in_parentheses():
    files = {"s": S, "g": "(A_1:3,B_1:3);", "notes": "Notes\n(frogs, toads);"}
    assert left_out(files) == {"notes": LeftOutReason.TOO_FEW_TIPS}


def test_refuse_bad_tip_names():
    with pytest.raises(MSCError, match="species network"):
        assign({"s": S, "copy": "((A:1,X_ghost:1)X:1,(B:1,Y_ghost:1)Y:1);"})


def test_add_bpp_samples_beside_output():
    files = {"a.txt": BPP_OUTPUT, "a.mcmc.txt": BPP_SAMPLES, "b.mcmc.txt": BPP_SAMPLES}
    assert taken(files, "a.txt") == ["a.mcmc.txt"]


def test_refuse_unfinished_bpp_output_alone():
    with pytest.raises(MSCError, match="holds no species tree"):
        assign({"out.txt": "Using BPP version: 4.8.7\n", "out.gtree.L1": BPP_GENES})
    assert taken({"out.mcmc.txt": BPP_SAMPLES}) == ["out.mcmc.txt", "out.gtree.L1"]
    assert taken({}, "out.txt") == ["out.mcmc.txt"]
    assert taken({}, "out.mcmc.txt", "out.txt", "out.gtree.L1") == ["out.mcmc.txt", "out.gtree.L1"]


def test_leave_out_redundant_bpp_output():
    files = {"out.txt": BPP_OUTPUT, "out.mcmc.txt": BPP_SAMPLES}
    assert left_out(files) == {"out.txt": LeftOutReason.REDUNDANT_BPP_OUTPUT}
    assert taken(files | {"out.gtree.L1": BPP_GENES}, "out.txt", ".") == ["out.txt", "out.gtree.L1"]


def test_leave_out_summaries_of_logs():
    files = {"s": S, "gene1.trees": log_of(G), "gene1_MCC.tre": summary_of(G), "gene12.tre": summary_of(G)}
    assert left_out(files) == {"gene1_MCC.tre": LeftOutReason.SUMMARY_OF_LOG}


# The species tree


def test_propose_files_without_gene_marks():
    assert taken({"s": S, "out.gtree.L1": BPP_GENES}) == ["s", "out.gtree.L1"]
    with pytest.raises(MSCError, match="only gene trees"):
        assign({"run/out.gtree.L1": BPP_GENES}, "run")


def test_take_the_callers_species_file():
    assert taken({"a": WITH_SIZES, "b": WITH_SIZES, "g": G}, "b", ".") == ["b", "g"]


def test_prefer_species_marks():
    assert taken({"species.tre": S, "sizes.tre": WITH_SIZES}) == ["sizes.tre", "species.tre"]


def test_prefer_files_that_are_not_many_loci():
    assert taken({"a": UNDATED * 3, "b": UNDATED}) == ["b", "a"]
    assert taken({"run/species": UNDATED * 3, "run/b": UNDATED}, "run") == ["b", "species"]


def test_prefer_trees_that_fit_inside_no_other():
    assert taken({"a": G, "b": S}) == ["b", "a"]


def test_prefer_species_file_names():
    assert taken({"cytb.tre": S, "species.tre": S}) == ["species.tre", "cytb.tre"]


def test_prefer_files_that_are_not_logs():
    assert taken({"a": log_of(S), "b": S}) == ["b", "a"]


def test_prefer_dated_trees():
    assert taken({"a": UNDATED, "b": S}) == ["b", "a"]


def test_weak_evidence_does_not_choose_between_trees_with_species_marks():
    with pytest.raises(MSCError, match="several ways"):
        assign({"other.tre": WITH_SIZES, "species.tre": WITH_SIZES})


def test_reject_a_file_of_many_loci():
    with pytest.raises(MSCError, match="only gene trees"):
        assign({"genes.tre": UNDATED * 3})
    with pytest.raises(MSCError, match="only gene trees"):
        assign({"genes-rooted.tre": UNDATED * 3})
    assert taken({}, "genes.tre", ".") == ["genes.tre", "genes-rooted.tre"]


def test_reject_a_programs_trees_of_loci():
    with pytest.raises(MSCError, match="only gene trees"):
        assign({f"g{number}.treefile": UNDATED for number in range(3)})


def test_prefer_the_first_file_where_a_map_reads_both_ways():
    assert taken({"a": S, "b": "((x:1.5,y:1.5):1.5,z:3);", "map": MAP}, "a", "b", "map") == ["a", "b"]


def test_settle_on_a_simulations_demography():
    msprime = pytest.importorskip("msprime")
    demography = msprime.Demography.from_species_tree("(A:100,B:100);", 50)
    msprime.sim_ancestry({"A": 1, "B": 1}, demography=demography, random_seed=1).dump("a.trees")
    shutil.copy("a.trees", "b.trees")
    assert taken({}) == ["a.trees", "b.trees"]


def test_refuse_files_without_a_species_tree():
    with pytest.raises(MSCError, match="Found no tree file"):
        assign({"data": FASTA})


# The loci


def test_leave_out_other_species_trees():
    assert left_out({"a": WITH_SIZES, "b": WITH_SIZES, "g": G}, "a", ".") == {"b": LeftOutReason.OTHER_SPECIES_TREE}


def test_leave_out_versions_of_the_species_tree():
    files = {"all.raxml.support": S, "all.raxml.bestTree": S, "species.tre": S, "g": G}
    assert taken(files, "all.raxml.support", ".") == ["all.raxml.support", "g"]


def test_keep_one_file_for_each_locus():
    files = {"s": S, "RAxML_bestTree.g": G, "RAxML_bipartitions.g": G}
    assert taken(files) == taken(files, *files) == ["s", "RAxML_bipartitions.g"]


def test_leave_out_other_bpp_runs():
    files = {"a.mcmc.txt": BPP_SAMPLES, "b.gtree.L1": BPP_GENES}
    assert left_out(files) == {}
    assert left_out(files | {"a.gtree.L1": BPP_GENES}) == {"b.gtree.L1": LeftOutReason.OTHER_BPP_RUN}


def test_leave_out_trees_of_other_species():
    files = {"s": WITH_SIZES, "frogs": FROGS}
    assert left_out(files) == {}
    assert left_out(files | {"g": G}) == {"frogs": LeftOutReason.FOREIGN_LEAVES}


def test_set_aside_lone_trees_of_the_species():
    files = {"s": WITH_SIZES, "genes": UNDATED * 3, "concatenated": UNDATED}
    assert left_out(files, "s", ".") == {"concatenated": LeftOutReason.LONE_TREE_OF_THE_SPECIES}
    with pytest.raises(MSCError, match=r"the species tree could be '.*s', '.*concatenated'"):
        assign(files)


# The outcome


def test_refuse_several_readings():
    files = {"s": WITH_SIZES, "rooted": G * 3, "unrooted": G * 3}
    with pytest.raises(MSCError, match=r"the loci could be those of '.*rooted', '.*unrooted'"):
        assign(files)
    assert taken(files, "rooted", "unrooted", "s") == ["s", "rooted", "unrooted"]


def test_refuse_unreadable_passed_loci():
    files = {"s": S, "g": G, "data": FASTA, "map": MAP}
    with pytest.raises(MSCError, match="data is an alignment"):
        assign(files, "s", "g", "data")
    with pytest.raises(MSCError, match="map holds no trees"):
        assign(files, "s", "map")
    assert taken(files, "s", "g", "map") == ["s", "g"]


def test_note_unused_passed_files():
    files = {"species.trees": log_of(S), "gene.trees": log_of(G), "gene_MCC.tre": summary_of(G)}
    assert assign(files, *files).not_drawn == ["gene_MCC.tre"]


def test_note_unused_tree_files():
    files = {"s": WITH_SIZES, "gene.trees": log_of(G), "gene_MCC.tre": summary_of(G), "frogs": FROGS}
    with pytest.warns(MSCWarning, match="frogs"):
        assert assign(files).not_drawn == [os.path.join(".", "frogs")]


def test_warn_of_tree_files_without_trees():
    with pytest.warns(MSCWarning, match=r"Left out '[^']*gene3\.tre': no trees"):
        assign({"s": S, "gene3.tre": "", "empty": ""})
    with pytest.warns(MSCWarning, match=r"Left out 'RAxML_bestTree\.g2': no trees"):
        assign({"RAxML_bestTree.g1": G, "RAxML_bestTree.g2": "NA"}, "s", "RAxML_bestTree.g1", "RAxML_bestTree.g2")


def test_warn_of_unused_gene_trees():
    with pytest.warns(MSCWarning, match=r"Left out '[^']*frogs': most of its leaves"):
        assign({"s": WITH_SIZES, "g": G, "frogs": FROGS})
    with pytest.warns(MSCWarning, match=r"Left out '[^']*no_lengths': it is a species tree"):
        assign({"loci/g": G, "loci/no_lengths": "((A_1,B_1):1,C_1);"}, "s", "loci")


def test_warn_of_unread_subfolders():
    with pytest.warns(MSCWarning, match=r"Left out '[^']*old': subfolders"):
        assign({"s": S, "g": G, "old/g": G, "alignments/g.fasta": FASTA})
    with pytest.warns(MSCWarning, match=r"Left out '[^']*uce2': no gene tree"):
        assign({"loci/uce1/tree": G, "loci/uce2/data": FASTA, "loci/logs/notes": ""}, "s", "loci")


def test_warn_of_runs_without_a_result():
    with pytest.warns(MSCWarning, match=r"Left out '[^']*g2\.raxml\.startTree': there are by-products"):
        assign({"s": S, "g1.raxml.bestTree": G, "g1.raxml.startTree": G, "g2.raxml.startTree": G})


# A folder that is passed as the genes


def test_leave_out_files_with_species_marks():
    assert left_out_of_gene_folder({"a": WITH_SIZES, "g": G}) == {"a": LeftOutReason.OTHER_SPECIES_TREE}


def test_leave_out_files_with_species_names():
    assert left_out_of_gene_folder({"species.tre": S}) == {}
    assert left_out_of_gene_folder({"cytb.tre": G}) == {"species.tre": LeftOutReason.NAMED_AS_SPECIES_TREE}


def test_refuse_arguments_without_loci():
    with pytest.raises(MSCError, match="Found no gene trees"):
        left_out_of_gene_folder({"data": FASTA})
    with pytest.raises(MSCError, match=r"Found no gene trees in run\..*'g\.ufboot'.*by-product"):
        assign({"s": S, "g": G, "run/g.ufboot": G}, "s", "g", "run")
    with pytest.raises(MSCError, match="Found no gene trees"):
        assign({"run/g.bionj": G}, "s", "run/g.bionj", "run/g.ufboot")


def test_refuse_unreadable_gene_files():
    write_files({"g": G, "data": FASTA})
    with pytest.raises(MSCError, match="data is an alignment"):
        roles.find_loci_in_files(["g", "data"], encoding=None)


# All rules


@pytest.mark.parametrize(
    ("list_name", "rule"),
    [pytest.param(name, rule, id=rule.__name__) for name in RULE_LISTS for rule in getattr(roles, name)],
)
def test_each_rule_has_an_example_and_a_test_that_fails_without_it(list_name, rule, monkeypatch):
    assert "Example:" in rule.__doc__
    own_test = globals()[f"test_{rule.__name__}"]
    monkeypatch.setattr(roles, list_name, tuple(other for other in getattr(roles, list_name) if other is not rule))
    with pytest.raises((AssertionError, MSCError, LookupError, pytest.fail.Exception)):
        own_test()
