"""Write toyplot canvases as PDF, PNG, SVG and HTML files. Nothing here knows of trees.

In reading order:

- `save` has the public function of that name, which chooses the format.
- `files` checks a path, and writes a file whole or not at all.
- `fonts` loads the font of an export, and fits the labels to it if it is the caller's own.
- `pdf` makes PDFs, and PNGs from them. `pdf_workarounds` first rewrites what toyplot's PDF back end cannot draw.
- `viewer` makes the HTML page that steps through many drawings, from the templates in `assets/`.
- `branch_viewer` makes the page on which a click on a branch opens its resolutions and its loci.
"""
