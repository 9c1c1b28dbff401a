"""What an owner can set: the stored form, its checks, inputs and favourites."""

from .catalogue import INPUT, Catalogue
from .flow import LGOptionsFlow
from .sources import Sources, built_in_names
from .stored import ExtraSource, Favourite, Options, Rename

__all__ = [
    "INPUT",
    "Catalogue",
    "ExtraSource",
    "Favourite",
    "LGOptionsFlow",
    "Options",
    "Rename",
    "Sources",
    "built_in_names",
]
