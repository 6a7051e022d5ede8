"""Published scales and relations, each with its citation, units and range."""

from typing import Literal

# Here, since `--help` lists them and must not load NumPy.
Setting = Literal["crust", "interface", "slab", "stable"]
