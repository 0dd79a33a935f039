"""Draw the pictures that the manual shows under its commands: python docs/draw_results.py docs/results

A code block that is directly followed by an image from `results/` is run, and its figure becomes that image. So the
manual shows what its commands really draw.
"""

import os
import re
import shlex
import sys
import tempfile
from pathlib import Path

import toytree_msc
from toytree_msc.cli import main as run_command

DOCS = Path(__file__).resolve().parent
DPI = 130

BLOCK_WITH_IMAGE = re.compile(
    r"^```(?P<language>sh|python)\n(?P<code>[^`]*)```\n\n!\[.*\]\(results/(?P<image>.*)\)$", re.MULTILINE
)
PYTHON_BLOCK = re.compile(r"^```python\n([^`]*)```$", re.MULTILINE)


def draw_from_shell(code: str, image: Path) -> None:
    """Run the block's last command, which ends in `-o FILE`, with `image` in the place of FILE."""
    arguments = shlex.split(code.splitlines()[-1])[1:]
    arguments[arguments.index("-o") + 1] = str(image)
    if run_command([*arguments, "--dpi", str(DPI)]) != 0:
        raise SystemExit(f"The command for {image.name} failed.")


def draw_from_python(page_so_far: str, image: Path) -> None:
    """Run the Python blocks of a page up to the image, and save their variable `canvas` as `image`."""
    variables: dict[str, object] = {}
    for code in PYTHON_BLOCK.findall(page_so_far):
        exec(code, variables)
    toytree_msc.save(variables["canvas"], image, dpi=DPI)


def draw_all(folder: Path) -> None:
    """Write the image of every block that has one into `folder`. The current folder gets the example files."""
    run_command(["example", "demo"])
    for page in sorted(DOCS.glob("*.md")):
        for block in BLOCK_WITH_IMAGE.finditer(page.read_text("utf-8")):
            image = folder / block["image"]
            if block["language"] == "sh":
                draw_from_shell(block["code"], image)
            else:
                draw_from_python(block.string[: block.end()], image)


if __name__ == "__main__":
    output = Path(sys.argv[1]).resolve()
    output.mkdir(parents=True, exist_ok=True)
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        try:
            draw_all(output)
        finally:
            os.chdir(start)
