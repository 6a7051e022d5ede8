"""What a fit takes from the table of sites besides degrees, and what it will not believe."""

from typing import Literal

# The parts of the default method that a user may do without.
Part = Literal["bounds", "slip-check", "instruments", "magnitude", "gathering", "scenario"]
