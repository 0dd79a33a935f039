"""`node_bars=True` finds each dating program's intervals of heights, and draws the ones that belong to the lengths."""

import re

import pytest
import toyplot.html
from defusedxml.ElementTree import tostring

from toytree_msc import MSCTree, MSCWarning


def bars(species, node_bars=True):
    """Return the interval of each bar, as its hover text gives it."""
    canvas, _, _ = MSCTree(species).draw(node_bars=node_bars, hover=True)
    (group,) = toyplot.html.render(canvas).iterfind(".//*[@class='msc-node-bars']")
    return [(float(low), float(high)) for low, high in re.findall(r">([\d.]+) to ([\d.]+)<", tostring(group).decode())]


@pytest.mark.parametrize(
    "comment",
    [
        "95%={0.5, 1.5}",
        "95%HPD={0.5, 1.5}",
        "age_95%_HPD={0.5,1.5}",
        "age_range={0.1,1.9},age_hpd95={0.5,1.5}",
        'date="2019",CI_height={0.5,1.5},CI_date={2018.5,2019.5}',
        "height_95%HPD={0.005,0.015},age_95%HPD={0.5,1.5}",
        "height_95%HPD={0.5,1.5},age_95%HPD={50,150}",
    ],
)
def test_each_programs_intervals(comment):
    assert bars(f"((A: 1, B: 1) [&{comment}]: 1, C: 2);") == [(0.5, 1.5)]


def test_dates_are_not_taken_for_heights_in_silence():
    with pytest.warns(MSCWarning, match="outside their intervals in 'CI_date'"):
        bars("((A:1,B:1)[&CI_date={2018.5,2019.5}]:1,C:2);", "CI_date")


def test_a_real_tree_of_lsd2(data):
    intervals = bars(data / "murine/new_dates.timetree.nex")
    assert len(intervals) == 17
    assert intervals[-1] == pytest.approx((17.7467, 28.6578), abs=0.01)
