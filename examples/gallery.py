"""Make the pictures in docs/gallery.md from simulated data: python examples/gallery.py FOLDER"""

import sys
import tempfile
import warnings
from pathlib import Path

import toyplot

import toytree_msc
from toytree_msc.cli import main


def side_by_side(msc: toytree_msc.MSCTree, *variants: dict) -> toyplot.Canvas:
    canvas = toyplot.Canvas(430 * len(variants), 440, style={"background-color": "white"})
    for place, options in enumerate(variants):
        msc.draw_msc(axes=canvas.cartesian(grid=(1, len(variants), place), margin=12), **options)
    return canvas


def figures(demo: Path) -> dict[str, toyplot.Canvas]:
    species, gene, loci = demo / "species.nwk", demo / "gene.nwk", demo / "loci.nwk"
    msc = toytree_msc.read(species, gene)
    linear = {
        "alpina": (1.4, 0.5), "borealis": (0.7, 0.4), "campestris": (1.8, 0.7), "deserti": (0.9, 0.4),
        "elegans": (1.3, 0.6), "fulva": (0.3, 0.5), ("alpina", "borealis"): (0.9, 0.6),
        ("alpina", "campestris"): (1.3, 0.8), ("deserti", "elegans"): (1.0, 0.5),
        ("deserti", "fulva"): (1.0, 0.6), ("alpina", "fulva"): 1.4,
    }  # fmt: skip
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", toytree_msc.MSCWarning)
        lifted = toytree_msc.read(species, gene, fit="lift", gene_scale=0.8)
    return {
        "styles": side_by_side(msc, {"gap": True, "italic": True}, {"style": "proportional", "italic": True}),
        "ordering": side_by_side(msc, {"strategy": "input", "label": "As in the file"}, {"label": "Fewest crossings"}),
        "linear": toytree_msc.read(species, gene, pop_sizes=linear).draw_msc(style="proportional")[0],
        "diagnosis": side_by_side(
            msc,
            {"highlight": "ils", "edge_colors": "extra_lineages", "color_label": "Extra lineages"},
            {"highlight": "discordance", "edge_labels": "size"},
        ),
        "styling": msc.draw_msc(
            layout="r", gap=True, edge_colors="whitesmoke", gene_colors="species", leaf_markers="o", time_scale="rank"
        )[0],
        "panels": toytree_msc.read(species, loci).draw_msc(leaf_labels=False)[0],
        "lift": lifted.draw_msc(width="85mm")[0],
        "topology": toytree_msc.read(species, gene, fit="topology", pop_sizes=False).draw_msc(width="85mm")[0],
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as demo:
        main(["example", demo])
        for name, canvas in figures(Path(demo)).items():
            toytree_msc.save(canvas, folder / f"{name}.png", dpi=130)
