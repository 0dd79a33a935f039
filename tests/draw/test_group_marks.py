"""The marks of `clades=` in every kind of figure: each bar stands beside its species, and all names can be read."""

import random
import warnings
from collections import Counter
from itertools import groupby

import pytest
import toyplot.svg

from tests.cases import simulated
from tests.picture import Picture, numbers, style
from toytree_msc import MSCTree, MSCWarning, read

SPECIES = "((((Aus:1,Bus:1):1,Cus:2):1,Dus:3):1,(Eus:2,Fus:2):2);"
LOCI = [SPECIES, SPECIES, "((((Aus,Cus),Bus),Dus),(Eus,Fus));"]
UNDATED = "((((Aus,Bus),Cus),Dus),(Eus,Fus));"
LONG_NAME = "A_single_species_with_<i>a</i>_long_name"
GROUPS = {"Pair": ["Aus", "Bus"], LONG_NAME: ["Dus"], "Odd": ["Cus", "Fus"]}
FIGURES = {
    "species tree": (SPECIES, None, {}),
    "one locus": (SPECIES, LOCI, {"loci": 2}),
    "overlay": (SPECIES, LOCI, {}),
    "panels": (SPECIES, LOCI, {"panels": True}),
    "top": (UNDATED, LOCI, {"top": 2}),
    "cloud": (UNDATED, LOCI, {"cloud": True}),
    "ragged overview": (UNDATED, LOCI, {"overview": True}),
    "dated overview": (SPECIES, LOCI, {"overview": True}),
}


class Marks(Picture):
    """The texts and the groups' bars of any figure."""

    def __init__(self, canvas, layout="d"):
        self.layout = layout
        self.svg = toyplot.svg.render(canvas)
        self.size = numbers(self.svg.get("viewBox"))[2:]

    def bars(self):
        """Yield the name and the (left, top, right, bottom) of each bar in the first panel."""
        for rect in self.groups("msc-clade-bars")[0].iter("rect"):
            x, y, width, height = (float(rect.get(key)) for key in ("x", "y", "width", "height"))
            yield rect.get("data-clade"), (x, y, x + width, y + height)

    def species_beside_bars(self):
        """Return, for each group, the names of the species that stand beside one of its bars."""
        axis = 0 if self.layout in "du" else 1
        places = {text.text: numbers(text.get("transform"))[axis] for text in self.groups("msc-species-labels")[0]}
        found = {}
        for group, box in self.bars():
            found.setdefault(group, set()).update(name for name, at in places.items() if box[axis] < at < box[axis + 2])
        return found

    def check_legible(self):
        assert self.text_faults() == []
        assert min(numbers(style(text)["font-size"])[0] for text in self.groups("msc-clade-labels")[0]) >= 8
        boxes = list(self.text_boxes())
        for _, (left, top, right, bottom) in self.bars():
            for box in boxes:
                assert box.right <= left or right <= box.left or box.bottom <= top or bottom <= box.top, box.text


def as_sets(groups):
    return {name: set(species) for name, species in groups.items()}


@pytest.mark.parametrize("layout", "durl")
@pytest.mark.parametrize("figure", FIGURES)
def test_every_figure_marks_its_groups(figure, layout):
    species, loci, options = FIGURES[figure]
    msc = MSCTree(species, loci, fit="topology")
    marks = Marks(msc.draw(clades=GROUPS, layout=layout, **options)[0], layout)
    assert marks.species_beside_bars() == as_sets(GROUPS)
    assert set(marks.texts("msc-clade-labels")) == set(GROUPS)
    marks.check_legible()


@pytest.mark.parametrize("overview", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_crowded_scattered_and_overlapping_groups(seed, overview):
    rng = random.Random(seed)
    species, genes = simulated(seed, species=40, leaves=40, loci=1)
    if seed >= 4:
        species = MSCTree(species).species.write(dist_formatter=None)
    names = ["Ferns", "Hornworts and their many close relatives", "Zygnematophyceae", "X", "Mosses"]
    groups = {}
    for number in range(40):
        groups.setdefault(rng.choice(names), []).append(f"S{number}")
    if seed % 2:
        groups["Half"] = [f"S{number}" for number in range(20)]
    layout = "durl"[seed // 2]
    msc = MSCTree(species, genes, fit="topology")
    marks = Marks(msc.draw(clades=groups, layout=layout, overview=overview, strategy="input")[0], layout)
    assert marks.species_beside_bars() == as_sets(groups)
    marks.check_legible()


def test_a_split_group_has_its_name_and_its_own_colour_at_every_bar():
    order = ["Aus", "Bus", "Cus", "Dus", "Eus", "Fus"]
    marks = Marks(MSCTree(SPECIES).draw(clades=GROUPS, fixed_order=order)[0])
    assert Counter(marks.texts("msc-clade-labels")) == {"Pair": 1, LONG_NAME: 1, "Odd": 2}
    groups_by_color = {}
    for rect in marks.groups("msc-clade-bars")[0].iter("rect"):
        groups_by_color.setdefault(style(rect)["fill"], []).append(rect.get("data-clade"))
    assert ["Odd", "Odd"] in groups_by_color.values()


def test_an_overview_keeps_a_grade_together():
    _, _, mark = MSCTree(UNDATED, fit="topology").draw(overview=True, clades={"Grade": ["Eus", "Dus"]})
    assert [is_member for is_member, _ in groupby(name in ("Eus", "Dus") for name in mark.order.species)].count(
        True
    ) == 1


def test_a_tip_of_focus_is_in_a_group_only_with_all_its_species():
    groups = {"Left": ["Aus", "Bus", "Cus"], "Part": ["Dus", "Eus"]}
    marks = Marks(MSCTree(UNDATED, LOCI, fit="topology").draw(focus=("Aus", "Cus"), clades=groups)[0])
    assert marks.species_beside_bars() == {"Left": {"Aus, Bus", "Cus"}, "Part": {"Dus"}}


@pytest.mark.parametrize(
    "clades", [{"Aus": "Pair", "Bus": "Pair", "Cus": None, "Dus": "One"}, {"Pair": ("Aus", "Bus"), "One": "Dus"}]
)
def test_a_mapping_may_go_either_way(clades):
    marks = Marks(MSCTree(SPECIES).draw(clades=clades)[0])
    assert marks.species_beside_bars() == {"Pair": {"Aus", "Bus"}, "One": {"Dus"}}


def test_unknown_species_are_named_but_pruned_ones_are_not_missed():
    msc = MSCTree(SPECIES, keep=["Aus", "Cus", "Dus"])
    with pytest.warns(MSCWarning, match="1 species that the species tree lacks: 'Gus'"):
        marks = Marks(msc.draw(clades={"Pair": ["Aus", "Bus", "Gus"], "Gone": ["Eus"]})[0])
    assert marks.species_beside_bars() == {"Pair": {"Aus"}}


def test_names_without_room_are_reported():
    species, _ = simulated(0, species=40, leaves=40)
    groups = {f"S{number}": f"Group {number}" for number in range(40)}
    with pytest.warns(MSCWarning, match="names of the groups .* do not fit"):
        canvas, _, _ = MSCTree(species).draw(clades=groups, tip_labels=False, width=250)
    Marks(canvas).check_legible()


def test_italics_show_underscores_as_spaces_but_leave_the_callers_labels():
    msc = MSCTree("((Mus_musculus,Mus_spretus),Rattus_rattus);", fit="topology")
    canvas, _, _ = msc.draw(italic=True, tip_labels={"Mus_spretus": "strain_7"}, clades={"Rattus_rattus": "True_rats"})
    assert sorted(Marks(canvas).texts()) == ["Mus musculus", "Rattus rattus", "True rats", "strain_7"]


def test_the_plants_fit_one_page(data):
    outgroup = ["Monomastix_opisthostigma", "Uronema_sp", "Nephroselmis_pyriformis", "Pyramimonas_parkeae"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        msc = read(data / "onekp", outgroup=outgroup)
    marks = Marks(msc.draw(clades=data / "onekp/clades.tsv", layout="r")[0], "r")
    assert marks.size[0] <= 180 * 96 / 25.4
    assert marks.size[1] <= 240 * 96 / 25.4
    assert len(list(marks.bars())) == len(marks.species_beside_bars()) == 15
    marks.check_legible()
