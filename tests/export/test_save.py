"""`save`: that PDF, PNG, SVG and HTML show the same figure, reproducibly, and that a failure changes no file."""

import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
import reportlab
import toyplot
import toytree
from PIL import Image, ImageFilter

from tests.cases import G, S
from tests.picture import Picture, style
from toytree_msc import MSCError, MSCTree, MSCWarning, read, save

NAMES = ["A&B", "x<y", "<script>alert(1)</script>", "<i>x</i>", "Łódź", "Ελλάς", "Москва", "n" * 60]
"""Species names that look like markup, need more than ASCII, or are very long."""
VERA = Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"
"""A TrueType font other than ours, which comes with reportlab."""


@pytest.fixture
def named():
    """Return a canvas whose species have the awkward NAMES, in italics."""
    return MSCTree(f"({','.join(f'{name!r}:1' for name in NAMES)});").draw(italic=True, label="<u>T</u>")[0]


@pytest.fixture
def figure(demo):
    """Return a canvas of the example study, with colours, a legend and a highlight."""
    return read(demo / "species.nwk", demo / "gene.nwk").draw(style="proportional", highlight="ils")[0]


def pixels(canvas, folder, dpi=96, **options):
    """Save a canvas as f.png in the folder, and return its RGB values by row and column."""
    save(canvas, folder / "f.png", dpi=dpi, **options)
    return np.array(Image.open(folder / "f.png").convert("RGB")).astype(int)


def embedded_fonts(page):
    """Return the names of the fonts on a PDF page, after asserting that all are embedded."""
    fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)
    return {font["/BaseFont"].partition("+")[2] for font in fonts}


def test_pdf_text_reads_back_with_its_fonts_embedded(named, tmp_path):
    save(named, str(tmp_path / "f.PDF"))
    (page,) = pypdf.PdfReader(tmp_path / "f.PDF").pages
    assert [name for name in [*NAMES, "<u>T</u>"] if name not in page.extract_text()] == []
    assert (embedded_fonts(page), len(page.images)) == ({"Arimo-Regular", "Arimo-Italic"}, 0)


def test_names_stay_text_in_svg_and_html(named, tmp_path, page):
    save(named, tmp_path / "f.svg")
    assert set(NAMES) <= {text.text for text in ElementTree.parse(tmp_path / "f.svg").findall(".//{*}text")}
    save(named, tmp_path / "f.html")
    page.goto((tmp_path / "f.html").as_uri())
    assert (page.locator(".msc-species-labels text").all_text_contents(), page.problems) == (NAMES, [])


def test_rasterised_branches_have_their_colours(demo, tmp_path):
    canvas = read(demo / "species.nwk").draw(style="proportional")[0]
    image, picture = pixels(canvas, tmp_path), Picture(canvas)
    for idx, polygon in enumerate(picture.polygons):
        y = sum(picture.extent(idx)) / 2
        assert "#" + bytes(image[int(-y), int(sum(picture.walls(idx, y)) / 2)].tolist()).hex() == style(polygon)["fill"]


@pytest.mark.parametrize("dpi", [72, 131])
def test_no_hairlines_between_polygons(tmp_path, dpi):
    canvas = MSCTree(S).draw(gap=0, edge_colors="#204060", edge_widths=0, scale_bar=False, tip_labels=False)[0]
    assert np.ptp(pixels(canvas, tmp_path, dpi)[30:-30, 30:-30], axis=(0, 1)).max() <= 2


@pytest.mark.parametrize("style", ["rectangular", "proportional", "tubes"])
@pytest.mark.parametrize(
    "how", [{"edge_style": {"fill-opacity": 0.5}}, {"colormap": [(0, 0, 0, 0.5), (0.31, 0.31, 0.31, 0.5)]}]
)
def test_a_translucent_gradient_has_no_seams(tmp_path, style, how):
    msc = MSCTree("(A:1,B:1);", pop_sizes={"A": (1, 2), "B": (2, 1), ("A", "B"): 3})
    canvas, axes, _ = msc.draw(style=style, **{"colormap": ["#000000", "#505050"]} | how)
    picture = Picture(canvas, axes=axes)
    low, high = picture.extent(0)
    column = [row[int(x)] for row, x in rows_along(pixels(canvas, tmp_path, 192), picture, low, high)]
    greys = np.array(column)[:, 0]
    assert abs(np.diff(greys)).max() <= 3
    assert (greys[0], greys[-1]) == pytest.approx((128, 148), abs=4)


def rows_along(image, picture, low, high):
    """Return the rows of an image at two dots a pixel that cross branch 0, each with the column of its middle."""
    return [(image[int(-2 * y)], sum(picture.walls(0, y))) for y in np.arange(low + 3, high - 3, 0.5)]


def test_toytrees_pie_charts_keep_their_colours(tmp_path):
    tree = toytree.tree(S)
    canvas, axes, _ = tree.draw_msc()
    colors = np.array([toyplot.color.css(color) for color in ("#66c2a5", "#fc8d62")])
    add_pies = getattr(tree.annotate, "add_node_pie_markers", None) or tree.annotate.add_node_pie_charts
    add_pies(axes, np.tile([0.25, 0.75], (5, 1)), size=30, colors=colors, ostroke_width=0, mask=(0, 0, 1))
    image = pixels(canvas, tmp_path, 768)  # fine, because blended edge pixels are not counted
    areas = [(image == color).all(axis=2).sum() / 64 for color in ((102, 194, 165), (252, 141, 98))]
    assert areas == pytest.approx([0.25 * np.pi * 15**2, 0.75 * np.pi * 15**2], rel=0.06)


def test_sizes_are_exact(tmp_path):
    canvas = MSCTree(S, G).draw(width="85mm", height="3in")[0]
    save(canvas, tmp_path / "f.pdf")
    box = pypdf.PdfReader(tmp_path / "f.pdf").pages[0].mediabox
    assert (box.width, box.height) == pytest.approx((85 / 25.4 * 72, 216), abs=1e-3)
    assert pixels(canvas, tmp_path, 254).shape == (762, 850, 3)
    assert Image.open(tmp_path / "f.png").info["dpi"] == pytest.approx((254, 254))


def test_the_same_input_gives_the_same_bytes(demo, tmp_path):
    script = (
        "import sys, toytree_msc as t; c = t.read('species.nwk', 'loci.nwk').draw(italic=True)[0]\n"
        "for ending in ('.pdf', '.svg', '.html'): t.save(c, sys.argv[1] + '/f' + ending)"
    )
    for run in "12":
        (tmp_path / run).mkdir()
        subprocess.run(
            [sys.executable, "-c", script, tmp_path / run],
            cwd=demo,
            env=os.environ | {"PYTHONHASHSEED": run},
            check=True,
        )
    for name in ("f.pdf", "f.svg", "f.html"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


def test_saving_from_many_threads(demo, tmp_path):
    canvases = [read(demo / "species.nwk", demo / "gene.nwk").draw(italic=True)[0] for _ in range(16)]
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda i: save(canvases[i], tmp_path / f"{i}.png", dpi=60), range(16)))
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_another_font(figure, tmp_path, page):
    save(figure, tmp_path / "f.pdf", font=VERA)
    assert embedded_fonts(pypdf.PdfReader(tmp_path / "f.pdf").pages[0]) == {"BitstreamVeraSans-Roman"}
    widths = []
    for font in (None, VERA):
        save(figure, tmp_path / "f.svg", font=font)
        page.goto((tmp_path / "f.svg").as_uri())
        page.evaluate("document.fonts.ready")
        widths.append(page.evaluate("[...document.querySelectorAll('text')].map(t => t.getComputedTextLength())"))
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
    assert (np.array(widths[1]) < np.array(widths[0]) + 1).all()


def test_a_missing_glyph_warns(tmp_path):
    with pytest.warns(MSCWarning, match="'東'.*font="):
        save(MSCTree("(東:1,B:1);").draw()[0], tmp_path / "f.pdf")


def test_a_failed_save_changes_nothing(figure, write, tmp_path, monkeypatch):
    old = write("f.pdf", "old")
    for path, options, message in (
        (old, {"font": old}, "TrueType"),
        (tmp_path / "f.eps", {}, r"\.pdf, \.svg"),
        (tmp_path / "no" / "f.pdf", {}, "does not exist"),
        (tmp_path / "f.png", {"dpi": 1e5}, "Lower dpi"),
    ):
        with pytest.raises(MSCError, match=message):
            save(figure, path, **options)

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    with pytest.raises(MSCError, match="No space"):
        save(figure, old)
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_toytrees_and_toyplots_own_renderers_work(figure, tmp_path):
    for ending in ("pdf", "svg", "html"):
        toytree.save(figure, tmp_path / f"f.{ending}")
    assert "borealis" in pypdf.PdfReader(tmp_path / "f.pdf").pages[0].extract_text()
    assert "msc-genes" in (tmp_path / "f.svg").read_text()
    assert "msc-genes" in figure._repr_html_()


def test_a_browser_agrees_with_the_pdf(figure, tmp_path, page):
    save(figure, tmp_path / "f.html")
    page.goto((tmp_path / "f.html").as_uri())
    shot = Image.open(io.BytesIO(page.locator("svg").screenshot())).convert("RGB")
    ours = Image.fromarray(pixels(figure, tmp_path).astype("uint8"))
    one, other = (np.array(image.filter(ImageFilter.GaussianBlur(3))).astype(int) for image in (ours, shot))
    rows, columns = np.minimum(one.shape[:2], other.shape[:2])
    difference = abs(one[:rows, :columns] - other[:rows, :columns])
    assert difference.mean() < 2
    assert difference.max() < 40
