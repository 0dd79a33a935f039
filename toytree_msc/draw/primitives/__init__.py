"""SVG elements and measured text, which all other parts of a figure are drawn with. Nothing here knows of trees.

In reading order:

- `svg` adds lines, shapes and text to an SVG document.
- `markers` draws the symbols that toyplot names "o", "s", "^" and so on.
- `text` has `Font`, which measures text so that a page can be laid out without a browser.
- `wrapping` breaks text into lines.
- `font_families` decides which standard font's widths a CSS font family is measured with.
- `markup` carries tags such as `<i>` through a label.
- `number_format` writes numbers briefly.
- `lengths` converts lengths such as "85mm" to pixels.
"""
