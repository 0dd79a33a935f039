"""The style that a figure, an order, a book and a viewer have if none is named."""

import pickle
from dataclasses import replace

import pytest

from tests.cases import CROSSED, G, S, nexus, simulated, viewer_frames
from tests.picture import Picture
from toytree_msc import MSCTree, Posterior


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "tubes"),
        ({"gap": 1}, "tubes"),
        ({"gap": 0}, "rectangular"),
        ({"gap": False}, "rectangular"),
        ({"spacing": 0}, "rectangular"),
        ({"spacing": 0.3}, "rectangular"),
        ({"gap": 0, "widths": "lineages"}, "tubes"),
        ({"gap": 0, "style": "tubes"}, "tubes"),
    ],
)
def test_the_default_style_with_and_without_an_order(options, expected):
    msc = MSCTree(S, CROSSED)
    named = Picture(msc.draw(**{**options, "style": expected})[0])
    for order in (None, msc.order(), pickle.loads(pickle.dumps(msc.order())), msc.draw()[2].order):
        canvas, _, mark = msc.draw(order=order, **options)
        assert (mark.order.style, Picture(canvas).lines) == (expected, named.lines)


def test_an_order_keeps_its_proof_and_a_style_that_was_named():
    msc = MSCTree(*simulated(2, 6, 14, size=1))
    order = msc.order()
    assert (order.style, order.optimal, order.crossings > 0) == ("tubes", True, True)
    assert msc.draw(order=order)[2].order is order
    rectangular = msc.order(style="rectangular")
    assert rectangular == replace(order, style="rectangular") == msc.draw(order=order, gap=0)[2].order
    assert msc.draw(order=rectangular)[2].order is rectangular
    tubes = pickle.loads(pickle.dumps(msc.order(style="tubes")))
    assert msc.draw(order=tubes, gap=0)[2].order == order


def test_a_posterior_has_the_same_defaults():
    samples = Posterior(nexus([S] * 2), nexus([G, CROSSED]))
    order = samples.orders()[1]
    assert (order.style, samples[1].draw(order=order, gap=0)[2].order.style) == ("tubes", "rectangular")
    assert viewer_frames(samples.view()) == viewer_frames(samples.view(style="tubes"))
    assert viewer_frames(samples.view(spacing=0.3)) == viewer_frames(samples.view(spacing=0.3, style="rectangular"))
