"""Sphinx's settings for the manual. Build it with: sphinx-build -W docs site"""

import toytree_msc

project = "toytree_msc"
release = toytree_msc.__version__

extensions = [
    "myst_parser",  # reads the Markdown pages
    "sphinx.ext.autodoc",  # makes the reference from the docstrings
    "sphinx.ext.napoleon",  # reads their NumPy style
]

myst_heading_anchors = 3  # so that links such as options.md#saving work here as they do on GitHub
smartquotes = False  # which would turn the -- of a flag into a dash

default_role = "code"  # `name` in a docstring is code
add_module_names = False  # the modules inside the package are not public
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give each parameter's type
napoleon_use_ivar = True

html_theme = "furo"
html_title = "toytree_msc"
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["manual.css"]
