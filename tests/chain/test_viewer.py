"""The viewer in headless Chromium."""

from xml.etree import ElementTree

import pytest

from tests.cases import CROSSED, G, S, nexus
from toytree_msc import Posterior

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def opened(page, tmp_path):
    """Yield a page that shows four of ten samples of two loci, and check afterwards that it had no problems."""
    Posterior(nexus([S] * 10), {"adh": nexus([G] * 10), "cytb": nexus([CROSSED] * 10)}).view(
        tmp_path / "v.html", frames=4
    )
    page.goto((tmp_path / "v.html").as_uri())
    expect(page.locator("#counter")).to_have_text("1 / 4")
    yield page
    assert page.problems == []


def test_stepping(opened):
    caption = opened.locator("#caption")
    expect(opened.locator("#note")).to_have_text("4 of 10 samples shown, one in 3.")
    for key, state in (("ArrowRight", 3), ("End", 9), ("ArrowRight", 9), ("ArrowLeft", 6)):
        opened.keyboard.press(key)
        expect(caption).to_have_text(f"State {state} (0 crossings in 2 loci)")
    opened.locator("#slider").fill("3")
    expect(caption).to_contain_text("State 9")
    opened.click("#play")
    opened.wait_for_function("() => document.getElementById('slider').value === '1'")
    opened.click("#play")
    expect(opened.locator("#play")).to_have_text("Play")


def test_choosing_zooming_and_downloading(opened):
    opened.select_option("#locus", label="cytb")
    expect(opened.locator(".msc-panel-title")).to_have_text("cytb")
    width = opened.locator("#stage > svg").bounding_box()["width"]
    opened.click("#zoom-in")
    assert opened.locator("#stage > svg").bounding_box()["width"] == pytest.approx(1.4 * width, rel=0.01)
    opened.select_option("#locus", label="All loci")
    expect(opened.locator(".msc-genes")).to_have_count(2)
    with opened.expect_download() as download:
        opened.click("#download")
    assert len(ElementTree.parse(download.value.path()).findall(".//{*}g[@class='msc-genes']")) == 2


def test_hovering_lights_a_lineage(opened):
    on_line = opened.locator(".msc-genes path").first.evaluate(
        "path => DOMPoint.fromPoint(path.getPointAtLength(20)).matrixTransform(path.getScreenCTM()).toJSON()"
    )
    opened.mouse.move(on_line["x"], on_line["y"])
    assert opened.eval_on_selector_all(".lit", "paths => paths.map(p => p.dataset.vertex)") == ["0", "3", "4"]
    opened.mouse.move(3, 400)
    expect(opened.locator(".lit")).to_have_count(0)


@pytest.mark.parametrize("inline", [False, True])
def test_hostile_looking_labels_stay_text(page, tmp_path, inline):
    names = ["</script><script>alert(1)</script>", '"><img src=x onerror=alert(2)>', "$title &amp; <!--"]
    species = f"({','.join(f'{name!r}:1' for name in names)});"
    viewer = Posterior(nexus([species] * 2), {name: nexus([species] * 2) for name in names}).view(label=names[0])
    (tmp_path / "v.html").write_text(viewer._repr_html_() if inline else viewer.html, "utf-8")
    page.goto((tmp_path / "v.html").as_uri())
    inside = page.frame_locator("iframe") if inline else page
    expect(inside.locator("#counter")).to_have_text("1 / 2")
    inside.locator("#slider").fill("1")
    expect(inside.locator("#counter")).to_have_text("2 / 2")
    assert inside.locator(".msc-species-labels text").all_text_contents() == names
    assert inside.locator("option").all_text_contents() == [*names, "All loci"]
    assert page.problems == []
