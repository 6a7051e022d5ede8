"""The model of intensity: its statement, its mean, its evidence and its posterior. Begin with `model`."""

from typing import Literal

# The parts of the model that a user may do without.
Part = Literal["bounds", "slip-check", "instruments", "magnitude", "gathering", "scenario"]
# Whether places were recorded however weakly they shook, or only where there was damage.
Survey = Literal["complete", "damage"]
