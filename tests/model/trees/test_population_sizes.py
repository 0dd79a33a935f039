import math

import dendropy
import pytest
import toytree

from tests.cases import G, S
from toytree_msc import MSCError, MSCTree


def sizes(species, **options):
    table = MSCTree(species, **options).branches()
    return list(zip(table.size_bottom, table.size_top, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "(A[&pop=1]:1,B[&pop=2]:1)[&pop=3];",
        "(A:1[&Ne=1],B:1[&Ne=2])[&Ne=3];",
        "(A:1[&&NHX:Ne=1],B:1[&&NHX:Ne=2])[&&NHX:Ne=3];",
        "(A:[&theta=1]1,B:[&theta=2]1)[&theta=3];",
        "(A[&dmv={1},x=2,y={3,4}]:1,B[&dmv={2}]:1)[&dmv=3];",
        "(A:1[&N Popsize{all} 1.0e+00],B:1[&N Popsize{all} 2])[&N Popsize{1,2} 3];",
        "(A #1.0: 1, B #2: 1) #3e0;",
    ],
)
def test_constant_sizes(text):
    assert sizes(text) == [(1, 1), (2, 2), (3, 3)]


@pytest.mark.parametrize(
    "text",
    [
        "(A[&dmt=1,dmv={5,1}]:1,B[&dmt=1,dmv={6,2}]:1)[&dmt=4,dmv={3,7}];",
        "(A[&dmv={1,5}]:1,B[&dmv={2,6}]:1)[&dmv={7,3}];",
        "(A[&dmv={5,1}]:1,B[&dmv={6,2}]:1)[&dmv={3,7}];",
        "(A[&dmt=1,dmv={9,9},dmv1=5,dmv2=1]:1,B[&dmv1=6,dmv2=2]:1)[&dmv={9,9},dmv1=3,dmv2=7];",
    ],
)
def test_linear_sizes_in_both_orders(text):
    assert sizes(text) == [(5, 1), (6, 2), (3, 7)]


def test_the_root_branch_ends_where_dmt_or_the_tallest_gene_says():
    assert MSCTree("(A[&dmt=1,dmv=1]:1,B:1)[&dmt=4,dmv={3,7}];").branches().top.tolist() == [1, 1, 5]
    assert MSCTree(S, G).branches().top.tolist() == [1, 1, 2, 2, 3]


def test_dendropys_sizes():
    tree = dendropy.Tree.get(data="(A:1,B:1);", schema="newick")
    for size, edge in enumerate(tree.postorder_edge_iter(), 1):
        edge.pop_size = size
    assert sizes(tree) == [(1, 1), (2, 2), (3, 3)]


def test_the_callers_sizes():
    assert sizes(S, pop_sizes=4) == [(4, 4)] * 5
    given = sizes(S, pop_sizes={"A": 1, 1: (2, 3), ("A", "B"): 4})
    assert (given[0], given[1], given[3], math.isnan(given[2][0])) == ((1, 1), (2, 3), (4, 4), True)
    own = "((A #0.01:1,B:1) #0.02:1,C #0.01:2) #0.01;"
    assert [low for low, _ in sizes(own, pop_sizes={"B": 0.03, "C": 5})] == [0.01, 0.03, 5, 0.02, 0.01]
    assert sizes("(A[&pop=-1]:1,B[&pop=2]:1)[&pop=3];", pop_sizes={"A": 1}) == [(1, 1), (2, 2), (3, 3)]
    tree = toytree.tree(S).set_node_data("N", {"A": 7})
    assert [low for low, _ in sizes(tree, pop_sizes="N") if not math.isnan(low)] == [7]
    with pytest.raises(MSCError, match="Valid: N"):
        MSCTree(tree, pop_sizes="n")
    with pytest.raises(MSCError, match="no branch"):
        MSCTree(S, pop_sizes={"Z": 1})


@pytest.mark.parametrize("text", ["((A,B) #0.95,C) #1.0;", "((A:1,B:1) #0.95:1,C:2) #1.000000;"])
def test_bpp_support_is_no_size(text):
    msc = MSCTree(text, fit="topology")
    assert (msc.species[3].support, msc.branches().size_top.isna().all()) == (0.95, True)


@pytest.mark.parametrize("size", ["-1", "NaN", "inf", "many", "{1,2,3}"])
def test_a_bad_size_names_the_file_line_and_branch(write, size):
    with pytest.raises(MSCError, match=r"s\.tre, line 2: The population size of 'B'"):
        MSCTree(write("s.tre", f"\n(A[&pop=1]:1,B[&pop={size}]:1);"))


@pytest.mark.parametrize(("given", "message"), [(None, "has none"), ({"A": 1}, "'B' has none"), (0, "zero")])
def test_the_proportional_style_needs_sizes(given, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(S, G, pop_sizes=given).draw(style="proportional")
