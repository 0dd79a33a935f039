"""Which figure is drawn of several loci, by Python and by the command: panels, a cloud or an overview."""

import xml.etree.ElementTree as ElementTree

import pytest
import toyplot.svg

from tests.cases import CROSSED, G, S, simulated
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree
from toytree_msc.cli import main
from toytree_msc.draw.panel_room import count_readable_panels
from toytree_msc.options.drawing import PageOptions

pytestmark = pytest.mark.filterwarnings("ignore:Drawn by topology")
FOUR = "(((A,B),C),D);"
SWAPPED = "(((A,C),B),D);"


def texts_in(svg, group):
    """Return the texts in the groups of one CSS class of a parsed SVG file."""
    holders = svg.findall(f".//*[@class='{group}']")
    return ["".join(text.itertext()) for holder in holders for text in holder.findall(".//{*}text")]


def kind_of(svg):
    """Return "cloud", "overview", or the number of panels of a parsed SVG file."""
    if svg.findall(".//*[@data-locus]"):
        return "cloud"
    return len([group for group in svg.findall(".//*[@class='msc-genes']") if len(group)]) or "overview"


def drawn_kind(msc, **options):
    """Return the kind of figure that Python draws."""
    return kind_of(toyplot.svg.render(msc.draw(**{"strategy": "input", **options})[0]))


@pytest.fixture
def command(write, tmp_path):
    """Return a function that draws trees with the command and some flags, and returns the parsed SVG file."""

    def draw(species, genes, flags=""):
        """Write the trees to files, and draw those."""
        files = [str(write("s.tre", species)), str(write("g.tre", "\n".join(genes)))]
        assert main(["draw", *files, "-o", str(tmp_path / "f.svg"), "--strategy", "input", *flags.split()]) == 0
        return ElementTree.parse(tmp_path / "f.svg").getroot()

    return draw


@pytest.fixture(scope="module")
def large():
    """Return just enough species and loci for an overview."""
    return MSCTree(*simulated(1, 31, 31, loci=31))


@pytest.mark.parametrize(
    ("flags", "expected"),
    [("", 3), ("--loci 0:2", 2), ("--loci 1", 1), ("--no-panels", 1), ("--cloud", "cloud"), ("--overview", "overview")],
)
def test_the_command_draws_panels_from_two_loci_on(command, flags, expected):
    assert kind_of(command(S, [G, CROSSED, G], flags)) == expected


def test_python_keeps_its_shapes():
    assert [drawn_kind(MSCTree(FOUR, [FOUR] * count)) for count in (2, 3, 4, 31)] == [1, 1, 4, "cloud"]


def test_undated_loci_of_one_topology_are_drawn_once(command):
    genes = [SWAPPED, FOUR, "(D,(C,(B,A)));"]
    svg = command(FOUR, genes)
    several, single = texts_in(svg, "msc-panel-title")
    assert (kind_of(svg), several.startswith("2 loci: "), single.startswith("1 locus: ")) == (2, True, True)
    assert "Each topology is shown by its first locus" in texts_in(svg, "msc-legend")
    assert texts_in(command(FOUR, [FOUR] * 12), "msc-panel-title") == ["12 loci"]
    many = command(FOUR, [SWAPPED] + [FOUR] * 39)
    assert texts_in(many, "msc-panel-title") == ["39 loci (97.5%)", "1 locus (2.5%)"]


@pytest.mark.parametrize("flags", ["--panels", "--gene-colors red,blue,green"])
def test_flags_that_tell_loci_apart_keep_a_panel_for_each(command, flags):
    assert kind_of(command(FOUR, [FOUR] * 3, flags)) == 3


@pytest.mark.parametrize(
    ("flags", "expected"),
    [("", "cloud"), ("--loci 0:4", 4), ("--no-cloud", 9), ("--gap 0", 9), ("--columns 3", 9), ("--height 600mm", 9)],
)
def test_the_command_takes_the_cloud_where_panels_could_not_be_read(command, flags, expected):
    assert kind_of(command(*simulated(1, 24, 48, loci=9), flags)) == expected


def test_fewer_panels_can_be_read_with_more_species_or_leaves():
    counts = [count_readable_panels(*size, PageOptions()) for size in ((4, 4), (8, 26), (8, 80), (60, 60), (300, 300))]
    assert (counts == sorted(counts, reverse=True), counts[0], counts[-1]) == (True, 30, 3)


def test_many_species_get_an_overview(large, command):
    _, axes, mark = large.draw()
    assert isinstance(axes, toyplot.coordinates.Cartesian)
    assert large.draw(order=mark.order)[2].order.species == mark.order.species
    assert drawn_kind(large) == drawn_kind(large, leaf_labels=False, edge_labels="gcf") == "overview"
    assert drawn_kind(MSCTree(*simulated(1, 30, 30, loci=31))) == "cloud"
    assert kind_of(command(*simulated(1, 45, 45, loci=12))) == "overview"


@pytest.mark.parametrize("options", [{"overview": False}, {"cloud": True}, {"style": "tubes"}, {"highlight": "ils"}])
def test_options_for_gene_lines_keep_the_cloud(large, options):
    assert drawn_kind(large, **options) == "cloud"


def test_an_order_of_genes_keeps_the_cloud(large):
    assert drawn_kind(large, order=large.order("input", panels=True)) == "cloud"


@pytest.mark.parametrize(
    "options",
    [{"style": "tubes"}, {"panels": True}, {"gap": 0}, {"gene_widths": 2}, {"leaf_labels": True}, {"widths": "size"}],
)
def test_an_overview_refuses_what_needs_gene_lines(options):
    (name,) = options
    with pytest.raises(MSCError, match=f"no gene lines, which {name}="):
        MSCTree(S, G).draw(overview=True, **options)


def test_an_overview_does_not_hide_gene_flow():
    species, genes = simulated(1, 31, 31, loci=31)
    msc = MSCTree(species, genes, gene_flow=[("S0", "S1", 1e-6, 0.1)])
    assert Picture(msc.draw(strategy="input")[0]).paths
    with pytest.raises(MSCError, match="cannot show gene flow"):
        msc.draw(overview=True)


@pytest.mark.parametrize("options", [{}, {"cloud": True}, {"overview": True}, {"top": 1}, {"focus": ("A", "B")}])
def test_the_legend_says_if_the_root_is_arbitrary(options, recwarn):
    trees = ("((A,B),C,(D,E));", ["((A,B),C,(D,E));"] * 2)
    assert "The root is arbitrary" in toyplot.svg.render(MSCTree(*trees).draw_msc(**options)[0]).itertext()
    rooted = toyplot.svg.render(MSCTree(*trees, outgroup="E").draw_msc(**options)[0])
    assert not any("root" in (text.text or "") for text in rooted.iter("text"))
