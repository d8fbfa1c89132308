"""Jinja as the sheet and the web pages use it: everything escaped, and the product's wording."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from catalogs.options import plain
from configurator import __version__, wording
from rules.figures import listed

TEMPLATES = Path(__file__).parent / "templates"


def environment(*folders: Path) -> Environment:
    """Templates are looked for in `folders`, and then among the sheet's own."""
    jinja = Environment(
        loader=FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.globals.update(wording=wording, version=__version__)
    phrases = ("measure", "sides", "given", "uncoded", "objections", "further_failures")
    jinja.filters.update(
        {name: getattr(wording, name) for name in phrases}, plain=plain, listed=listed
    )
    jinja.tests["warning"] = lambda note: note.startswith("Warning")
    return jinja
