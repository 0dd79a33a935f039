"""`check` embeds all loci only once where the result under "auto" settles the other mode, and prints the same."""

import pytest

from tests.cases import CROSSED, G, S
from toytree_msc.cli import main
from toytree_msc.cli.check import fitting

YOUNG = "((A_1:0.5,B_1:0.5):2.5,C_1:3);"
NO_LENGTHS = "((A_1,B_1),C_1);"
SUMMARY = S.replace("):1", ")[&posterior=1]:1")
NOT_TIMES = "((A:0.1,B:0.7)0.9:0.3,C:1.5);"
PULSE = "--gene-flow C,B,0.5,0.3"

CASES = {  # the species tree, two loci, flags, and the modes in which both loci are embedded together
    "all fit": (S, G + CROSSED, "", ["auto"]),
    "all fit, held to strict": (S, G + CROSSED, "--fit strict", ["auto"]),
    "all fit, held to auto": (S, G + CROSSED, "--fit auto", ["auto"]),
    "nothing to lift": (S, G + CROSSED, "--fit lift", ["auto"]),
    "gene flow": (S, G + CROSSED, PULSE, ["auto"]),
    "outgroup": ("((A,B),C);", NO_LENGTHS * 2, "--outgroup C", ["auto"]),
    "undated species tree": ("((A,B),C);", G + CROSSED, "", ["auto"]),
    "auto lifts": (SUMMARY, G + YOUNG, "", ["auto"]),
    "auto draws by topology": (S, G + NO_LENGTHS, "", ["auto"]),
    "auto refuses, and the tables go by topology": (S, G + YOUNG, "", ["auto", "topology"]),
    "another mode": (S, G + CROSSED, "--fit topology", ["auto", "topology"]),
    "lifting warns in other words": (SUMMARY, G + YOUNG, "--fit lift", ["auto", "lift"]),
    "lifting can change the paths of gene flow": (S, G + CROSSED, f"{PULSE} --fit lift", ["auto", "lift"]),
    "auto may lift a summary with gene flow": (SUMMARY, G + CROSSED, PULSE, ["auto", "strict"]),
    "auto may not try strict": (NOT_TIMES, NO_LENGTHS * 2, "", ["auto", "strict"]),
}


@pytest.fixture(params=CASES)
def case(request, write):
    """Return the words of a `check` command, and the modes in which it should embed both loci."""
    species, genes, flags, modes = CASES[request.param]
    return ["check", str(write("s.nwk", species)), str(write("g.nwk", genes)), "--json", *flags.split()], modes


def test_all_loci_are_embedded_once_where_auto_settles_the_rest(case, monkeypatch):
    command, expected_modes = case
    modes = []
    try_to_embed = fitting.try_to_embed

    def counting(species, loci, options):
        if len(loci) == 2:
            modes.append(options.fit)
        return try_to_embed(species, loci, options)

    monkeypatch.setattr(fitting, "try_to_embed", counting)
    assert main(command) in (0, 1)
    assert modes == expected_modes


def test_the_output_is_that_of_embedding_again(case, monkeypatch, capsys):
    command, _ = case
    status = main(command)
    output = capsys.readouterr()
    monkeypatch.setattr(fitting, "_auto_gives_same_result", lambda *_: False)
    monkeypatch.setattr(fitting, "_auto_shows_that_strict_fails", lambda *_: False)
    assert main(command) == status
    assert capsys.readouterr() == output
