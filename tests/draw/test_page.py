"""The default figure fits a journal's page with text of 6 points, by turning, wrapping and sharing."""

import random

import pytest

from tests.cases import G, S
from tests.picture import Picture, numbers, style
from toytree_msc import MSCTree
from toytree_msc.draw.primitives.markup import encode_tags, styled_parts
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.primitives.wrapping import wrap_text

PAGE_WIDTH = 180 * 96 / 25.4
PAGE_HEIGHT = 240 * 96 / 25.4
SIX_POINTS = 8


def random_newick(names, rng, *, lowest):
    """Return a random ultrametric tree of these tips, whose first split is above `lowest`, and its height."""
    clades = [(name, 0.0) for name in names]
    height = lowest
    while len(clades) > 1:
        height += 0.01 + rng.expovariate(len(clades))
        rng.shuffle(clades)
        pair = [clades.pop(), clades.pop()]
        clades.append((f"({','.join(f'{text}:{height - below:.9f}' for text, below in pair)})", height))
    return f"{clades[0][0]};", height


def study(species_count, *, loci=1, leaves=1, genus="Thomomys_species", locus="locus"):
    rng = random.Random(species_count)
    imap = {f"{genus}{tip}": [f"v{tip}x{leaf}" for leaf in range(leaves)] for tip in range(species_count)}
    species, height = random_newick(imap, rng, lowest=0.0)
    all_leaves = [leaf for names in imap.values() for leaf in names]
    genes = {f"{locus}{number}": random_newick(all_leaves, rng, lowest=height)[0] for number in range(loci)}
    return MSCTree(species, genes, imap=imap)


def drawn(msc, **options):
    """Return the picture, and the direction in which the tips point."""
    canvas, _, mark = msc.draw_msc(strategy="input", **options)
    layout = (mark[0] if isinstance(mark, tuple) else mark).layout
    return Picture(canvas, layout), layout


def smallest_font(picture):
    return min(numbers(style(text)["font-size"])[0] for text in picture.svg.iter("text"))


def assert_readable_on_a_page(picture, *, height=PAGE_HEIGHT):
    assert picture.size[0] <= PAGE_WIDTH
    assert picture.size[1] <= height
    assert smallest_font(picture) >= SIX_POINTS
    assert picture.text_faults() == []


@pytest.mark.parametrize(
    ("species_count", "genus", "layout"),
    [(4, "Thomomys_species", "d"), (20, "S", "d"), (12, "Thomomys_species", "r"), (90, "S", "r"), (110, "Mus_", "r")],
)
def test_the_figure_turns_where_the_names_need_that(species_count, genus, layout):
    picture, chosen = drawn(study(species_count, genus=genus))
    assert chosen == layout
    assert len(picture.texts("msc-species-labels")) == species_count
    assert_readable_on_a_page(picture)


@pytest.mark.parametrize("options", [{"layout": "d"}, {"width": 600}, {"height": 500}, {"tip_labels_angles": 60}])
def test_a_figure_that_was_set_up_to_be_upright_stays_so(options):
    assert drawn(study(12), **options)[1] == "d"


def test_the_styles_of_the_paper_turn_only_to_fit():
    assert drawn(study(12), style="rectangular", leaf_labels=False)[1] == "d"
    picture, layout = drawn(study(100), style="rectangular")
    assert layout == "r"
    assert_readable_on_a_page(picture)


@pytest.mark.parametrize("species_count", [130, 300])
def test_many_species_grow_in_height_alone(species_count):
    picture, _ = drawn(study(species_count))
    assert len(picture.texts("msc-species-labels")) == species_count
    assert_readable_on_a_page(picture, height=11 * species_count)


@pytest.mark.parametrize("seed", range(12))
def test_panels_wrap_onto_one_page(seed):
    rng = random.Random(seed)
    loci = rng.choice([2, 3, 5, 7, 12, 30])
    msc = study(rng.randint(3, 8), loci=loci, leaves=rng.randint(1, 3), genus=rng.choice(["S", "Thomomys_species"]))
    picture, _ = drawn(msc, panels=True, time_label=rng.choice([None, "Substitutions"]))
    assert len(picture.groups("msc-genes")) == len(picture.texts("msc-panel-title")) == loci
    assert set(picture.texts("msc-species-labels")) == set(msc.imap)
    assert_readable_on_a_page(picture)


@pytest.mark.parametrize("layout", "durl")
def test_crowded_panels_share_the_axis_and_the_names(layout):
    msc = study(8, loci=11)
    columns = 4 if layout in "du" else 3
    canvas, _, _ = msc.draw_msc(strategy="input", layout=layout, columns=columns, leaf_labels=False)
    picture = Picture(canvas, layout)
    assert len(picture.groups("msc-axis")) == 3
    assert len(picture.texts("msc-species-labels")) == 4 * 8
    assert_readable_on_a_page(picture)


def test_panels_with_room_keep_their_own_axes_and_names():
    canvas, _, _ = MSCTree(S, [G, G]).draw_msc(panels=True)
    picture = Picture(canvas)
    assert (len(picture.groups("msc-axis")), picture.texts("msc-species-labels").count("A")) == (2, 2)


def test_long_titles_take_more_lines_and_keep_their_size():
    locus = "an_alignment_with_a_very_long_name_from_the_second_round_of_capture_"
    label = "A title that goes on " * 12
    picture, _ = drawn(study(4, loci=9, genus="S", locus=locus), label=label)
    assert "".join(picture.texts("msc-panel-title")) == "".join(f"{locus}{number}" for number in range(9))
    assert " ".join(picture.texts("msc-title")) == label.strip()
    assert_readable_on_a_page(picture)


def test_a_style_goes_on_in_the_next_line():
    font = Font(10)
    lines = wrap_text(encode_tags("In <i>Mus musculus domesticus</i> only"), font, width=font.width("domesticus only"))
    parts = [[(text, "i" in styles) for text, styles in styled_parts(line)] for line in lines]
    assert parts == [[("In ", False), ("Mus", True)], [("musculus", True)], [("domesticus", True), (" only", False)]]
