"""Sphinx's settings, for `make docs`."""

from importlib import metadata

project = html_title = "obspy_waveloc"
release = metadata.version("obspy-waveloc")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types
napoleon_use_ivar = True
html_theme = "furo"
html_show_copyright = False
