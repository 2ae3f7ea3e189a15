"""Sphinx configuration. Build with ``sphinx-build -W docs docs/_build``."""

import logging
import warnings

from sphinx_gallery.sorting import ExplicitOrder

import nx_sourceloc

warnings.simplefilter("error", nx_sourceloc.InputWarning)  # in examples and figures

project = "nx-sourceloc"
copyright = "2026, the nx-sourceloc developers"
release = nx_sourceloc.__version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.intersphinx",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates", "examples"]
default_role = "code"
suppress_warnings = ["config.cache"]  # The order of the examples is an object.

LONG_PAGES = ["input", "layouts", "performance", "planning", "theory", "tutorial"]
html_theme = "pydata_sphinx_theme"
html_title = f"nx-sourceloc {release}"
html_theme_options = {
    "header_links_before_dropdown": 7,
    "navbar_align": "left",
    # Only long pages get a table of contents. The others need the room for code.
    "secondary_sidebar_items": {"**": []} | {page: ["page-toc"] for page in LONG_PAGES},
}
html_sidebars = {
    page: [] for page in ("index", "install", "tutorial", "contributing", "about")
}
html_show_sourcelink = False
html_static_path = ["_static"]
html_css_files = ["custom.css"]

autodoc_typehints = "none"
numpydoc_show_class_members = False
templates_path = ["_templates"]

copybutton_prompt_text = r">>> |\.\.\. |\.\.\.$|\$ "
copybutton_prompt_is_regexp = True

plot_formats = [("png", 110)]
plot_html_show_formats = False
plot_html_show_source_link = False
plot_rcparams = {"figure.figsize": (7, 5), "figure.constrained_layout.use": True}
plot_apply_rcparams = True

EXAMPLES = ["backbone", "controllers", "coverage", "water", "lost_load", "feeder"]
EXAMPLES += ["streets", "costs", "budget", "igraph", "one_way", "tree"]
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "auto_examples",
    "within_subsection_order": ExplicitOrder([f"plot_{name}.py" for name in EXAMPLES]),
    "thumbnail_size": (720, 480),
    "backreferences_dir": "generated/backreferences",
    "doc_module": ("nx_sourceloc",),
    "capture_repr": (),
    "download_all_examples": False,
    "min_reported_time": float("inf"),
    "write_computation_times": False,
}

intersphinx_timeout = 10
intersphinx_mapping = {
    "python": ("https://docs.python.org/3/", None),
    "networkx": ("https://networkx.org/documentation/stable/", None),
    "igraph": ("https://python.igraph.org/en/stable/api/", None),
    "matplotlib": ("https://matplotlib.org/stable/", None),
}


def allow_offline_builds(record: logging.LogRecord) -> bool:
    """Without a network, links to other projects are plain text. That is no error."""
    if "failed to reach any of the inventories" in str(record.msg):
        record.levelno, record.levelname = logging.INFO, "INFO"
    return True


logging.getLogger("sphinx.sphinx.ext.intersphinx").addFilter(allow_offline_builds)
