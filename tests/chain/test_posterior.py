"""A Posterior as a sequence, and its orders, summaries and books, in one process and in several."""

import concurrent.futures
import math
import pickle
import random

import numpy as np
import pypdf
import pytest

from tests.cases import CROSSED, G, S, nexus, simulated
from toytree_msc import MSCError, MSCWarning, Posterior
from toytree_msc.chain import pages
from toytree_msc.chain.summary import mean_and_hpd

BAD = "((A_1:0.5,B_1:0.5):2.5,C_1:3);"


def posterior(pairs, **options):
    """Return a Posterior with a sample for each (species tree, gene tree) pair, at the states 0, 10, 20 and so on."""
    states = [10 * i for i in range(len(pairs))]
    species_log = nexus([species for species, _ in pairs], states)
    gene_log = nexus([gene for _, gene in pairs], states)
    return Posterior(species_log, gene_log, **options)


@pytest.fixture(scope="module")
def run(demo):
    """Return the posterior of the example files, which has two loci."""
    return Posterior(demo / "species.trees", [demo / "locus1.trees", demo / "locus2.trees"])


@pytest.fixture(scope="module")
def changing():
    """Return a posterior of four species, whose species tree changes after every third sample."""
    pairs = []
    for seed in range(16):
        species, genes = simulated(seed, 4, 7, size=0.6, loci=3)
        pairs += [(species, gene) for gene in genes]
    return posterior(pairs)


def test_it_is_a_lazy_sequence():
    samples = posterior([(S, G)] * 9 + [(S, BAD)], burnin=0.25, thin=2)
    assert (len(samples), samples.states, samples[-1].state, samples[::-2].states) == (
        4,
        (20, 40, 60, 80),
        80,
        (80, 40),
    )
    assert posterior([(S, G)] * 10, burnin=7)[1:].states == (80, 90)
    assert pickle.loads(pickle.dumps(samples[0])).imap == samples[0].imap
    with pytest.raises(IndexError):
        samples[4]
    for burnin in (-1, 1.5, 10):
        with pytest.raises(MSCError, match="burnin"):
            posterior([(S, G)] * 10, burnin=burnin)


def test_the_species_order_stays_where_that_is_free():
    samples = posterior([(S, CROSSED), (S, G), ("(C:2,(A:1,B:1):1);", G), (S, "((B_1:2.5,C_1:2.5):0.5,A_1:3);")])
    assert ["".join(order.species) for order in samples.orders()] == ["BAC", "BAC", "BAC", "ABC"]
    assert [("".join(o.species), o.crossings, o.optimal) for o in samples.orders(steadiness=1)][3] == ("BAC", 1, False)
    assert ["".join(order.species) for order in samples.orders(fixed_species=True)] == ["ABC", "ABC", "CAB", "ABC"]


def test_steadiness_costs_nothing_and_misses_nothing(changing):
    orders = changing.orders()
    for before, order, msc in zip([None, *orders], orders, changing, strict=False):
        assert order.crossings == msc.order().crossings
        assert msc.draw(order=order)[2].order is order
        try:
            free = before and msc.order(fixed_order=before.species).crossings == order.crossings
        except MSCError:
            free = False
        assert not before or free == (order.species == before.species)


def test_parallel_runs_give_the_serial_result(changing):
    orders, summary = changing.orders(), changing.summary()
    assert changing.orders(jobs=2) == orders
    with concurrent.futures.ThreadPoolExecutor(2) as threads:
        assert changing.orders(executor=threads) == orders
        assert changing.orders(executor=threads, jobs=2, steadiness=math.inf) == changing.orders(steadiness=math.inf)
        assert changing.summary(executor=threads).equals(summary)


def test_a_dask_cluster_gives_the_serial_result(changing):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        assert changing[:12].orders(executor=client.get_executor()) == changing[:12].orders()


@pytest.mark.parametrize("bad", [BAD, "((A_1:1,B_1:x):1,C_1:3);"])
def test_a_bad_sample_is_named_by_its_state_or_skipped(bad):
    samples = posterior([(S, G), (S, bad), (S, G)])
    with pytest.raises(MSCError, match="State 10"):
        samples[1]
    with pytest.raises(MSCError, match=r"State 10.*skip_bad"):
        samples.orders()
    with pytest.warns(MSCWarning, match=r"Skipped 1 of 3.*State 10"):
        assert [order is None for order in samples.orders(skip_bad=True)] == [False, True, False]
    with pytest.warns(MSCWarning, match="Skipped"):
        assert samples.summary(skip_bad=True).support.tolist() == [1] * 5


def test_lifting_many_samples_warns_once():
    with pytest.warns(MSCWarning, match="2 of 3 samples") as caught:
        posterior([(S, BAD), (S, G), (S, BAD)], fit="lift").orders()
    assert len(caught) == 1


def test_summary():
    trees = [f"((A:{h},B:{h})[&dmt=1,dmv={{{h},{3 * h}}}]:{2 - h},C:2);" for h in (0.5, 1, 1.5)] + [
        "((A:1,C:1):1,B:2);"
    ]
    table = posterior([(tree, CROSSED) for tree in trees]).summary().set_index("clade")
    assert table.loc[[("A", "B")]].values.tolist() == [[0.75, 1, 0.5, 1.5, 2, 1, 3, 1, 1, 1]]
    rare = table.loc[[("A", "C")]].iloc[0]
    assert (rare.support, np.isnan(rare.size_mean), len(table)) == (0.25, True, 6)


def test_the_hpd_is_the_shortest_interval_with_95_percent():
    for seed in range(20):
        rng = random.Random(seed)
        values = [rng.expovariate(1) for _ in range(rng.randint(1, 70))]
        wide = [
            (b - a, a, b) for a in values for b in values if 100 * sum(a <= v <= b for v in values) >= 95 * len(values)
        ]
        assert mean_and_hpd(np.array(values))[1:] == min(wide)[1:]


def test_progress_on_request(run, capsys):
    run[:3].summary()
    assert capsys.readouterr().err == ""
    run[:3].summary(progress=True)
    assert "3/3" in capsys.readouterr().err


def test_a_book_has_captions_common_scales_and_one_font(run, tmp_path):
    run[:4].book(tmp_path / "run.pdf", style="proportional", leaf_labels=False)
    book = pypdf.PdfReader(tmp_path / "run.pdf")
    texts = [page.extract_text().split("\n") for page in book.pages]
    assert [f"State {1000 * i} (" in " ".join(text) for i, text in enumerate(texts)] == [True] * 4
    assert len({tuple(line for line in text if line[0].isdigit()) for text in texts}) == 1
    assert len({tuple(page.mediabox) for page in book.pages}) == 1
    assert (tmp_path / "run.pdf").read_bytes().count(b"/FontFile2") == 1


def test_a_book_of_loci(tmp_path):
    Posterior(S, {f"gene{i}": CROSSED if i % 2 else G for i in range(40)}).book(tmp_path / "loci.pdf")
    texts = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "loci.pdf").pages]
    assert [f"gene{i} (0 crossings)" in text for i, text in enumerate(texts)] == [True] * 40


def test_an_interrupt_leaves_no_file(run, tmp_path, monkeypatch):
    def interrupted(self, number, draw=pages.Figure.draw):
        if number == 2:
            raise KeyboardInterrupt
        return draw(self, number)

    monkeypatch.setattr(pages.Figure, "draw", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run[:4].book(tmp_path / "run.pdf")
    assert list(tmp_path.iterdir()) == []
