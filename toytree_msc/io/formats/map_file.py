"""Read a file that says which species each individual belongs to.

These all put x and y in the species A, and z in B:

    a table     ASTRAL's lists     ASTRAL's counts     BEAST's XML
    x  A        A:x,y              A 2 x y             <taxon id="A"><taxon id="x"/><taxon id="y"/></taxon>
    y  A        B:z                B 1 z               <taxon id="B"><taxon id="z"/></taxon>
    z  B

A table may have a title, a header, further columns in any order, and one of several separators. The form is not
guessed from the text. The file is read in every way, and the reading that agrees best with the trees' names wins.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterable, Iterator
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io import limits
from toytree_msc.io.text.cells import split_cells
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.fitting.leaf_mapping import leaf_table, normalize_name

Reading = list[tuple[str, str]]
"""The (leaf, species) pairs that one way of reading the file gives."""

SEPARATORS = ("\t", ",", ";", "|", None)
"""What may divide the cells of a row. None is any white space."""

_PADDING = " \r\xa0\x1a"
"""Stripped from each line: spaces, carriage returns, no-break spaces, and the mark that ends a file in DOS."""

_MAX_COLUMNS = 50
"""Only so many columns of a table are tried, as each pair of them is a reading."""

_SPECIES_HEADERS = {"species", "sp", "population", "pop", "traits"}
"""Usual titles of the column of species. They decide between readings that are equally good."""

_LEAF_HEADERS = {"individual", "ind", "leaf", "tip", "taxon", "sample", "name", "sequence", "allele", "id", "gene"}
"""Usual titles of the column of leaves."""

_XML_START = re.compile(rb"\s*<(?:\?xml|!|beast)", re.IGNORECASE)
"""How BEAST's XML starts: `<?xml`, `<!--`, `<!DOCTYPE` or `<beast`."""

_XML_DECLARATION = re.compile(
    rb"""
    \s* <\?xml [^>]*?                                    # <?xml version="1.0"
    (?: encoding=["'] (?P<encoding>[\w-]+) ["'] [^>]* )?  # encoding="UTF-8" standalone="no"
    \?>
    """,
    re.VERBOSE,
)


class LooseNameSet:
    """A set of names that ignores the differences that the mapping of leaves ignores, such as `H_sap` and `H sap`."""

    def __init__(self, names: Iterable[str]) -> None:
        """Store the names in their normal form."""
        self._loose_names = {normalize_name(name) for name in names}

    def __contains__(self, name: object) -> bool:
        """Return whether the name has the same normal form as one in the set."""
        return normalize_name(str(name)) in self._loose_names


def read_map(source: TextSource, species: Collection[str], leaves: Collection[str]) -> dict[str, str]:
    """Read a map file as {leaf: species}.

    `species` and `leaves` are the names in the trees, which tell the file's form and which column is which.
    """
    with source.open() as stream:
        data = stream.read(limits.MAX_MAP_BYTES + 1)
    if len(data) > limits.MAX_MAP_BYTES:
        raise MSCError(
            f"{source.name} is past the limit of {limits.MAX_MAP_BYTES >> 20} MB for a map file. "
            "Pass a table with a line `individual species` for each individual."
        )
    known_species = LooseNameSet(species)
    if _XML_START.match(data):
        readings = [_read_beast_xml(source, data, known_species)]
    else:
        readings = list(_text_readings(content_lines(source, data), known_species))

    def score(reading: Reading) -> tuple[int, int]:
        """Count the trees' leaves that a reading puts in a known species and, to break ties, all names that it does."""
        mapped = _mapped_leaves(reading, known_species)
        return len(mapped.intersection(leaves)), len(mapped)

    best_reading = max(readings, key=score, default=[])
    mapped_leaves = _mapped_leaves(best_reading, known_species)
    if not mapped_leaves:
        raise MSCError(
            f"{source.name} maps nothing to the species {comma_list(species)}. Write a line `individual species` "
            "for each individual, or `species:individual,individual` for each species."
        )
    # A leaf that has only an unknown species keeps it, so that a later message can name that species.
    pairs = [(leaf, name) for leaf, name in best_reading if name in known_species or leaf not in mapped_leaves]
    return leaf_table(pairs, source.name)


def _mapped_leaves(reading: Reading, known_species: Container[str]) -> set[str]:
    """Return the leaves that a reading puts in a known species."""
    return {leaf for leaf, species in reading if species in known_species}


def content_lines(source: TextSource, data: bytes) -> list[str]:
    """Return the lines of a text file that are neither blank nor comments."""
    lines = [line.strip(_PADDING) for line in source.decode(data, 1).split("\n")]
    return [line for line in lines if line.strip() and not line.startswith(("#", "//"))]


def _text_readings(lines: list[str], known_species: Container[str]) -> Iterator[Reading]:
    """Yield every way to read the lines, the preferred ones first.

    Titles and headers need no care: they turn into pairs that name no known species.
    """
    for separator in SEPARATORS:
        rows = [split_cells(line, separator) for line in lines]
        yield from _table_readings(rows, known_species)
        yield _read_astral_counts(rows)
    yield _read_astral_lists(lines)


def _table_readings(rows: list[list[str]], known_species: Container[str]) -> Iterator[Reading]:
    """Yield a reading for each column that holds a known species, with each other column as the leaves.

    Columns with a fitting title come first. Among the rest, species are sought from the right and leaves from the left.
    """
    width = min(max(map(len, rows), default=0), _MAX_COLUMNS)
    titles = _column_titles(rows) + [""] * width
    species_columns = [column for column in range(width) if _holds_species(rows, column, known_species)]
    species_columns.sort(key=lambda column: (titles[column] not in _SPECIES_HEADERS, -column))
    leaf_columns = sorted(range(width), key=lambda column: (titles[column] not in _LEAF_HEADERS, column))
    for species_column in species_columns:
        for leaf_column in leaf_columns:
            if leaf_column != species_column:
                yield _read_columns(rows, leaf_column, species_column)


def _column_titles(rows: list[list[str]]) -> list[str]:
    """Return the header in lower case: the first row with a title such as "species". It is empty if there is none."""
    for row in rows:
        cells = [cell.lower() for cell in row]
        if _SPECIES_HEADERS.intersection(cells):
            return cells
    return []


def _holds_species(rows: list[list[str]], column: int, known_species: Container[str]) -> bool:
    """Return whether any row has a known species in the column."""
    return any(row[column] in known_species for row in rows if len(row) > column)


def _read_columns(rows: list[list[str]], leaf_column: int, species_column: int) -> Reading:
    """Return the pairs in two columns, from the rows that fill both."""
    long_rows = (row for row in rows if len(row) > max(leaf_column, species_column))
    return [(row[leaf_column], row[species_column]) for row in long_rows if row[leaf_column] and row[species_column]]


def _read_astral_counts(rows: list[list[str]]) -> Reading:
    """Return the pairs in rows such as `A 2 x y`. A row whose second cell does not count its leaves is skipped."""
    reading = []
    for row in rows:
        if len(row) > 2:
            species, count, *cells = row
            leaves = [cell for cell in cells if cell]
            if count == str(len(leaves)):
                reading += [(leaf, species) for leaf in leaves]
    return reading


def _read_astral_lists(lines: list[str]) -> Reading:
    """Return the pairs in lines such as `A:x,y`."""
    reading = []
    for line in lines:
        species, _, leaf_list = line.partition(":")
        reading += [(leaf, species.strip()) for leaf in split_cells(leaf_list, ",") if leaf]
    return reading


def _read_beast_xml(source: TextSource, data: bytes, known_species: Container[str]) -> Reading:
    """Return the pairs in the XML file of a run of BEAST or SNAPP.

    Each of these puts x in A:

        BEAST 2 and SNAPP   <taxon id="A" spec="TaxonSet"><taxon id="x"/></taxon>
        BEAST 1             <sp id="A"><taxon idref="x"/></sp>
        BEAST 1             <taxon id="x"><attr name="species">A</attr></taxon>
    """
    text = _decode_xml(source, data)
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise MSCError(f"{source.name} declares XML entities, which are not expanded. Remove them.") from None
    except ParseError as error:
        raise MSCError(f"{source.name} is not valid XML ({error}). Pass the file that BEAST ran.") from None
    reading = []
    for element in root.iter():
        name = element.get("id", "")
        if name in known_species:
            for taxon in element.findall("taxon"):
                leaf = taxon.get("id") or taxon.get("idref", "")
                reading.append((leaf, name))
        if element.tag == "taxon":
            for attribute in element.findall("attr[@name='species']"):
                species = (attribute.text or "").strip()
                reading.append((name, species))
    return reading


def _decode_xml(source: TextSource, data: bytes) -> str:
    """Return the text of an XML file, without its declaration.

    UTF-8 is tried before the declared encoding, since the source has already turned UTF-16 and the like into UTF-8.
    """
    declared_encoding = "utf-8"
    if declaration := _XML_DECLARATION.match(data):
        data = data[declaration.end() :]
        if declaration["encoding"]:
            declared_encoding = declaration["encoding"].decode()
    for encoding in ("utf-8", declared_encoding):
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return source.decode(data, 1)
