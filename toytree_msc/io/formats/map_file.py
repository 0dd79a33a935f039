"""Files that map individuals to species: tables, ASTRAL's two forms, and BEAST's XML."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterable, Iterator
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io import limits
from toytree_msc.io.text.cells import split_cells
from toytree_msc.io.text.source import Source
from toytree_msc.model.fitting.leaf_mapping import leaf_table, loose

Pairs = list[tuple[str, str]]
_SPECIES_HEADS = {"species", "sp", "population", "pop", "traits"}
_LEAF_HEADS = {
    "individual",
    "ind",
    "leaf",
    "tip",
    "taxon",
    "sample",
    "name",
    "sequence",
    "allele",
    "id",
    "gene",
}
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*?(?:encoding=[\"']([\w-]+)[\"'][^>]*)?\?>")


class _Names:
    """Contains every name that LeafMapper would take for one of these."""

    def __init__(self, names: Iterable[str]) -> None:
        self._loose = set(map(loose, names))

    def __contains__(self, name: object) -> bool:
        return loose(str(name)) in self._loose


def read_map(source: Source, species: Collection[str], leaves: Collection[str]) -> dict[str, str]:
    """The file as {leaf: species}. The trees' names tell its form and which column is which."""
    with source.open() as stream:
        data = stream.read(limits.MAX_MAP_BYTES + 1)
    if len(data) > limits.MAX_MAP_BYTES:
        raise MSCError(f"{source.name} is past the limit of {limits.MAX_MAP_BYTES >> 20} MB for a map file.")
    known = _Names(species)
    if re.match(rb"\s*<(\?xml|!|beast)", data, re.IGNORECASE):
        readings = [_taxon_sets(source, data, known)]
    else:
        lines = [line.strip(" \r\xa0\x1a") for line in source.decode(data, 1).split("\n")]
        readings = list(_readings([x for x in lines if x.strip() and not x.startswith(("#", "//"))], known))

    def merit(pairs: Pairs) -> tuple[int, int]:
        good = {leaf for leaf, name in pairs if name in known}
        return len(good.intersection(leaves)), len(good)

    best = max(readings, key=merit, default=[])
    if not merit(best)[1]:
        raise MSCError(
            f"{source.name} maps nothing to the species {comma_list(species)}. Write a line `individual species` "
            "for each individual, or `species:individual,individual` for each species."
        )
    named = {leaf for leaf, name in best if name in known}  # rows with other species stay, for the message
    return leaf_table([(leaf, name) for leaf, name in best if name in known or leaf not in named], source.name)


def _readings(lines: list[str], species: Container[str]) -> Iterator[Pairs]:
    """Every way to read the lines. Titles and headers turn into pairs that name no species."""
    for separator in ("\t", ",", ";", "|", None):
        rows = [split_cells(line, separator) for line in lines]
        yield from _by_columns(rows, species)
        counted = [row for row in rows if len(row) > 2 and row[1] == str(len([c for c in row[2:] if c]))]
        yield [(leaf, row[0]) for row in counted for leaf in row[2:] if leaf]
    lists = [line.partition(":") for line in lines]
    yield [(leaf, name.strip()) for name, _, rest in lists for leaf in split_cells(rest, ",") if leaf]


def _by_columns(rows: list[list[str]], species: Container[str]) -> Iterator[Pairs]:
    width = min(max(map(len, rows), default=0), 50)
    heads = next(([c.lower() for c in row] for row in rows if _SPECIES_HEADS & set(map(str.lower, row))), [])
    heads += [""] * width
    holders = [i for i in range(width) if any(row[i] in species for row in rows if len(row) > i)]
    for holder in sorted(holders, key=lambda i: (heads[i] not in _SPECIES_HEADS, -i)):
        for column in sorted(set(range(width)) - {holder}, key=lambda i: (heads[i] not in _LEAF_HEADS, i)):
            full = (row for row in rows if len(row) > max(holder, column))
            yield [(row[column], row[holder]) for row in full if row[column] and row[holder]]


def _taxon_sets(source: Source, data: bytes, species: Container[str]) -> Pairs:
    """BEAST 2 and SNAPP nest taxa in a set named for the species; BEAST 1 uses `sp` or an attribute."""
    declaration = _DECLARATION.match(data)
    declared = declaration[1].decode() if declaration and declaration[1] else "utf-8"
    data = data[declaration.end() if declaration else 0 :]
    try:
        text = data.decode()
    except UnicodeDecodeError:
        try:
            text = data.decode(declared)
        except (UnicodeError, LookupError):
            text = source.decode(data, 1)
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise MSCError(f"{source.name} declares XML entities, which are not expanded. Remove them.") from None
    except ParseError as error:
        raise MSCError(f"{source.name} is not valid XML ({error}). Pass the file that BEAST ran.") from None
    pairs = []
    for element in root.iter():
        name = element.get("id", "")
        if name in species:
            pairs += [(taxon.get("id") or taxon.get("idref", ""), name) for taxon in element.findall("taxon")]
        if element.tag == "taxon":
            pairs += [(name, (a.text or "").strip()) for a in element.findall("attr[@name='species']")]
    return pairs
