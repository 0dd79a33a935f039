"""Every remedy that a message names works, in Python and on the command line, and each hears only of its own."""

import ast
import inspect
import re
import shlex
import warnings

import pytest

from tests.cases import G, S, nexus
from tests.networks import NETWORK
from toytree_msc import MSCError, MSCWarning, Posterior, read
from toytree_msc.cli import main

YOUNG = "((A_1:0.5,B_1:0.5):2.5,C_1:3);"
LONG = "((A:100,B:100):100,C:200);"
CASES = {  # species, genes, options, and the keywords of the remedies, the likeliest first
    "young": (S, YOUNG, {}, "fit gene_scale fit"),
    "unit": (LONG, "((A_1:0.015,B_1:0.015):0.015,C_1:0.03);", {}, "gene_scale fit fit"),
    "unit of two loci": (
        S,
        "((A_1:0.015,B_1:0.015):0.015,C_1:0.03);((A_1:0.007,B_1:0.007):0.023,C_1:0.03);",
        {},
        "gene_scale fit fit",
    ),
    "unit again": (LONG, G, {"gene_scale": 3}, "gene_scale fit fit"),
    "no clock": (LONG, "((A_1:0.011,B_1:0.002):0.004,C_1:0.03);", {"fit": "strict"}, "fit fit"),
    "at the present": (S, "((A_1:0,B_1:0):3,C_1:3);", {}, "fit fit"),
    "old leaf": (S, "((A_1:1.5,B_1:0.1):1.5,C_1:3);", {}, "fit fit"),
    "negative": ("((A:2,B:2):-0.1,C:1.9);", None, {}, "fit fit"),
    "no length": ("((A,B):1,C);", G, {"fit": "strict"}, "fit"),
    "infinite": ("((A:1,B:inf):1,C:2);", None, {}, "fit"),
    "outgroup": (S, G, {"outgroup": "C"}, "fit"),
    "stray": (S, "(((A:0.5,X:0.5):1,B:1.5):1.5,C:3);", {}, "imap unmapped"),
    "unpaired": (S * 3, G * 2, {}, "read_as"),
    "many": (S, G * 31, {"style": "rectangular"}, "loci"),
    "bad size": ("(A[&pop=-1]:1,B:1);", None, {}, "pop_sizes"),
    "no sizes": (S, G, {"style": "proportional"}, "pop_sizes style"),
    "no tube sizes": (S, G, {"widths": "size"}, "pop_sizes widths"),
    "zero size": ("(A[&pop=0]:1,B[&pop=1]:1)[&pop=1];", None, {"style": "proportional"}, "min_width style"),
    "widths": (S, G, {"style": "rectangular", "widths": "size", "pop_sizes": 1}, "style"),
    "code page": ("(Łódź:1,B:1);".encode("cp1250"), None, {}, "encoding"),
    "no path": (NETWORK, "((A_1:0.5,B_1:0.5):3,C_1:3.5);", {}, "fit"),
}
OURS_TO_GIVE = {"imap": "map.txt", "pop_sizes": 1}
"""The values to try for the remedies that name none."""
READING = inspect.signature(read).parameters


@pytest.fixture
def case(request, write, tmp_path, monkeypatch):
    """Write the trees of one of the CASES, and return their paths, its options and the keywords of its remedies."""
    species, genes, options, remedies = CASES[request.param]
    (tmp_path / "trees").mkdir()
    monkeypatch.chdir(tmp_path)
    write("map.txt", "A A\nX A\nB B\nC C\n")
    files = [str(write("trees/s", species))]
    if genes:
        files.append(str(write("trees/g", genes)))
    return files, options, remedies.split()


def advice(message):
    """Return the end of a message, from where it starts to say what to do."""
    return message[re.search(r"\b(Pass|pass|Say|Choose|Correct|Save)\b", message).start() :]


def remedy_value(name, text):
    """Return the value that a message suggests as `name=text`, or our own if it suggests none."""
    if not text:
        return OURS_TO_GIVE[name]
    if text.startswith("range("):
        return range(int(text.removeprefix("range(").removesuffix(")")))
    return ast.literal_eval(text)


def draw(files, options):
    """Read and draw the files in Python, giving each call its own options."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        msc = read(
            files[0],
            files[1:],
            **{key: value for key, value in options.items() if key in READING},
        )
        msc.draw(**{key: value for key, value in options.items() if key not in READING})


@pytest.mark.parametrize("case", CASES, indirect=True)
def test_in_python(case):
    files, options, expected = case
    with pytest.raises(MSCError) as caught:
        draw(files, options)
    assert not re.search(r"--[a-z]|toytree-msc ", str(caught.value))
    remedies = re.findall(r'([a-z_]+)=("\w+"|range\(\d+\)|False|\d[\d.e+-]*(?<!\.)|)', advice(str(caught.value)))
    assert [name for name, _ in remedies] == expected
    for name, text in remedies:
        draw(files, options | {name: remedy_value(name, text)})


@pytest.mark.parametrize("case", CASES, indirect=True)
def test_on_the_command_line(case, capsys):
    files, options, expected = case
    command = ["draw", *files, "-o", "f.svg", *(f"--{key.replace('_', '-')}={value}" for key, value in options.items())]
    assert main(command) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert not re.search(r"\w=|Posterior", message)
    remedies = re.findall(r"--([a-z-]+)(?: (?!or\b)([\w:.+-]+)(?<!\.))?", advice(message))
    assert [name.replace("-", "_") for name, _ in remedies] == expected
    for name, value in remedies:
        assert main([*command, f"--{name}", value or str(OURS_TO_GIVE[name.replace("-", "_")])]) == 0


def test_remedies_for_runs_and_folders(write, tmp_path, capsys):
    files = str(write("s", nexus([S, S]))), str(write("g", nexus([YOUNG, G])))
    with pytest.raises(MSCError, match="skip_bad=True"):
        Posterior(*files).summary()
    command = ["book", *files, "-o", str(tmp_path / "f.pdf")]
    assert (main(command), capsys.readouterr().err.rstrip().endswith("pass --skip-bad.")) == (2, True)
    assert main([*command, "--skip-bad"]) == 0
    write("t", nexus([S, S]))
    command = ["draw", "-o", str(tmp_path / "f.svg")]
    assert main([*command, str(tmp_path)]) == 2
    example = capsys.readouterr().err.rstrip(".\n").rpartition("such as ")[2]
    assert main([*command, *shlex.split(example.replace(" and ", " "))]) == 0


def test_names_in_messages_are_not_taken_for_keywords(write, capsys):
    assert main(["check", str(write("gene_scale", "(A:1,'fit=x gene_scale':1,'fit=x gene_scale':1);"))]) == 2
    assert re.search("/gene_scale, line 1.*'fit=x gene_scale'", capsys.readouterr().err)
