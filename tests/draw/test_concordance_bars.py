"""What the concordance bars show: loci or quartets, and uninformative loci apart from conflict."""

import pytest

from tests.picture import Picture
from toytree_msc import MSCTree

SPECIES = "((((A,B),C),D),E);"
SAME, ALTERNATIVE, CONFLICT, UNRESOLVED = SPECIES, "((((A,C),B),D),E);", "((((A,D),C),E),B);", "[&R](((A,B,C),D),E);"
BRANCH = 5
"""The branch above A and B."""


def draw(genes, species=SPECIES, **options):
    return Picture(MSCTree(species, genes, fit="topology").draw(cloud=True, **options)[0])


def segments(picture, branch=BRANCH):
    """Return the percentage of a branch's bar that each colour takes, from left to right."""
    (bar,) = (bar for bar in picture.groups("msc-bar") if bar.get("data-idx") == str(branch))
    widths = {rect.get("style"): float(rect.get("width")) for rect in bar.findall("rect")[1:]}
    return pytest.approx([100 * width / sum(widths.values()) for width in widths.values()], abs=0.01)


def legend(picture):
    return picture.texts("msc-legend-text")


def test_uninformative_loci_are_apart_from_other_conflict():
    picture = draw([SAME] * 4 + [ALTERNATIVE] * 3 + [CONFLICT] + [UNRESOLVED] * 2)
    assert segments(picture) == [40, 30, 10, 20]
    assert {"Share of loci:", "other conflict", "uninformative"} <= set(legend(picture))
    assert "uninformative" not in legend(draw([SAME, SAME, CONFLICT]))


def test_the_default_is_quartets_where_bars_would_be_mostly_grey():
    picture = draw([SAME, SAME, SAME, ALTERNATIVE] + ["[&R](A,B,C,D,E);"] * 6)
    assert (segments(picture), "Share of quartets:" in legend(picture)) == ([75, 25], True)
    assert not {"other conflict", "uninformative"} & set(legend(picture))


def test_the_option_chooses_loci_or_quartets():
    weak = [SAME, ALTERNATIVE] + ["[&R](A,B,C,D,E);"] * 6
    assert segments(draw(weak, concordance_bars="loci")) == [12.5, 12.5, 75]
    assert segments(draw([SAME] * 3 + [ALTERNATIVE, UNRESOLVED], concordance_bars="quartets")) == [75, 25]


def test_species_that_no_locus_has_hide_no_bar():
    picture = draw([SAME, ALTERNATIVE], species="(((((A,B),X),C),D),E);")
    assert (segments(picture, branch=6), len(picture.groups("msc-bar"))) == ([50, 50], 2)


def test_the_bars_of_a_sideways_cloud_stand_across_their_tubes():
    msc = MSCTree("(((A,B),C),(D,E));", ["(((A,B),C),(D,E));"] * 3 + ["(((A,C),B),(D,E));"], fit="topology")
    picture = Picture(msc.draw_msc(cloud=True, layout="r")[0], "r")
    (bar,) = [bar for bar in picture.groups("msc-bar") if bar.get("data-idx") == "5"]
    _border, concordant, discordant = bar.iter("rect")
    assert float(concordant.get("height")) == pytest.approx(3 * float(discordant.get("height")), abs=0.01)
    assert concordant.get("x") == discordant.get("x")
