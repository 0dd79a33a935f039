"""The viewer of branches in headless Chromium."""

from xml.etree import ElementTree

import pytest

from tests.chain.test_branch_pages import LOCI, SPECIES, study

expect = pytest.importorskip("playwright.sync_api").expect

AB, ABC, DE, DEF = 6, 7, 8, 9
"""The idx of the inner branches of SPECIES."""


def open_viewer(page, path, posterior, **options):
    """Write a viewer of branches, and show it on the page."""
    posterior.view(path, per="branch", **options)
    page.goto(path.as_uri())
    page.wait_for_selector(".halo", state="attached")


def lists_of_loci(page):
    """Return the names that are listed for each resolution."""
    sections = page.locator(".loci").all()
    return {section.get_attribute("data-resolution"): section.locator("li").all_inner_texts() for section in sections}


def click_line(page, idx):
    """Click with the mouse on the thin line of a branch, close to the node of its parent."""
    x, y = page.locator(f'.msc-species-lines [data-idx="{idx}"]').evaluate(
        "line => { const point = line.getPointAtLength(8).matrixTransform(line.getScreenCTM());"
        "return [point.x, point.y] }"
    )
    page.mouse.click(x, y)


def downloaded(page, selector):
    """Click a button, and return the text of the file that it saves."""
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path().read_text("utf-8")


def test_a_click_opens_the_resolutions_and_the_loci(page, tmp_path):
    open_viewer(page, tmp_path / "v.html", study(), frames=1)
    expect(page.locator("#branch")).to_be_hidden()
    bar = page.locator(f'.msc-bar[data-idx="{DE}"]')
    expect(bar).to_have_css("cursor", "pointer")
    bar.click()
    expect(page.locator("#caption")).to_have_text("Branch #1 of 3: gCF 50.0%")
    expect(page.locator("#resolutions .msc-genes")).to_have_count(3)
    assert lists_of_loci(page) == {
        "concordant": ["same1", "same2", "ac"],
        "alternative1": ["df1", "df2"],
        "alternative2": ["ef"],
        "other": [],
        "undecided": ["without_f"],
    }
    expect(page.locator('[data-resolution="alternative1"] h3')).to_have_text("Alternative 1: 2 loci")

    assert downloaded(page, '[data-resolution="alternative1"] .save') == "df1\ndf2\n"
    table = downloaded(page, "#download-loci").splitlines()
    assert (table[0], table[-1], len(table)) == ("locus\tresolution", "without_f\tundecided", 1 + len(LOCI))
    assert len(ElementTree.fromstring(downloaded(page, "#download")).findall(".//{*}g[@class='msc-genes']")) == 3
    page.click('[data-resolution="alternative1"] .copy')
    page.evaluate("document.body.append(document.createElement('textarea'))")
    page.locator("textarea").press("Control+v")
    expect(page.locator("textarea")).to_have_value("df1\ndf2\n")

    for idx in (ABC, DEF):  # the two branches at the root are one
        page.click("#back")
        expect(page.locator("#branch")).to_be_hidden()
        click_line(page, idx)
        expect(page.locator("#caption")).to_contain_text("Branch #3 of 3")
    assert page.problems == []


def test_the_keyboard(page, tmp_path):
    open_viewer(page, tmp_path / "v.html", study())
    page.focus("#download")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#caption")).to_contain_text("Branch #2 of 3")
    assert lists_of_loci(page)["alternative1"] == ["ac"]
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#caption")).to_contain_text("Branch #1 of 3")
    page.keyboard.press("Escape")
    expect(page.locator("#caption")).to_have_text("Overview")
    expect(page.get_by_role("button", name="Branch #1 of 3")).to_be_focused()
    assert page.problems == []


def test_a_branch_at_a_polytomy_opens_and_says_why_it_has_no_drawing(page, tmp_path):
    posterior = study("((A,B,C),(D,E));", {"has": "(((A,B),C),(D,E));", "lacks": "(((A,D),C),(B,E));"})
    open_viewer(page, tmp_path / "v.html", posterior, concordance_bars="loci")
    page.click(".msc-bar")
    expect(page.locator("#reason")).to_contain_text("polytomy")
    assert lists_of_loci(page) == {"concordant": ["has"], "other": ["lacks"]}
    assert page.problems == []


def test_hostile_looking_names_stay_text_in_a_notebook(page, tmp_path):
    names = ["</script><script>alert(1)</script>", '"><img src=x onerror=alert(2)>', "$data &amp; <!--", "<i>x</i>"]
    species = "(({!r},{!r}),({!r},{!r}));".format(*names)
    viewer = study(species, dict.fromkeys(names, species)).view(per="branch", label=names[0])
    (tmp_path / "v.html").write_text(viewer._repr_html_(), "utf-8")
    page.goto((tmp_path / "v.html").as_uri())
    inside = page.frame_locator("iframe")
    inside.locator(".msc-bar[data-opens]").click()
    assert lists_of_loci(inside)["concordant"] == names
    assert sorted(inside.locator("#groups li").all_text_contents()) == sorted(names)
    assert set(names) <= set(inside.locator("#resolutions text").all_text_contents())
    inside.locator('[data-resolution="concordant"] .copy').click()
    expect(inside.locator("#status")).to_have_text("Copied 4 loci.")
    assert page.problems == []


def test_a_locus_adds_only_a_few_bytes():
    trees = list(LOCI.values())
    many = {f"a_long_name_of_locus_{number}": trees[number % len(trees)] for number in range(500)}
    growth = len(study(SPECIES, many).view(per="branch").html) - len(study().view(per="branch").html)
    assert growth < 6 * len(many)
