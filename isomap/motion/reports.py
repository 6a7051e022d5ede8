"""How far the reports pull the motion from that of the published model. The priors, in log10, are isomap's own."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.field.model import Prediction
from isomap.motion.published import Expected
from isomap.relations.ground_motion import Conversion
from isomap.relations.measures import MEASURE_TABLE

# In log10: how much of the ground-motion model's error reports can reveal.
_REVEALED_STD = 0.22
# In log10: their own error, once converted.
_CONVERSION_STD = 0.15
# Heavy tails: a gross difference is more likely the published model's, as in a region that it does not suit.
_GROSS_DIFFERENCE = 0.5
# A relation's terms for the source lower the motion far away, as recordings do. Near a large earthquake they raise it
# beyond what is recorded, so there they count for this share.
_RAISING_SHARE = 0.5
# Nearby reports already hold about this share of the effect of a place's own ground.
_GROUND_REPORTED = 0.5
# In degrees, for a method with no measure of its own error.
_USUAL_FIELD_STD = 0.5
# Motion saturates: beyond a relation's range, a degree is sure to add only this share of what the relation says.
_SURE_BEYOND_RANGE = 1 / 3


class Pull(NamedTuple):
    """The converted motion less the published one, and the weight that it deserves."""

    difference: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class ReportsPull:
    conversion: Conversion
    magnitude: float
    # What to add in quadrature to the published models' distance, to come near the distance to the rupture.
    depth_km: float

    def measure_for(self, measure: str) -> str:
        """A relation with no curve for a measure lends it the pull of the likest."""
        return next(
            name for name in (measure, *MEASURE_TABLE[measure].substitutes) if name in self.conversion.relation.curves
        )

    def pull(self, measure: str, expected: Expected, reported: Prediction) -> Pull:
        conversion = self.conversion
        shift = conversion.source_shift(measure, self.magnitude, np.hypot(expected.distance_km, self.depth_km))
        shift = np.maximum(shift, _RAISING_SHARE * shift)
        published = expected.on_usual_ground + _GROUND_REPORTED * expected.site_term
        intensity, std = reported.intensity, _USUAL_FIELD_STD if reported.std is None else reported.std
        held = conversion.held(intensity)
        sure = held + _SURE_BEYOND_RANGE * (intensity - held)
        # The motion lies between what is sure and the whole extrapolation. Within the range the two are one.
        ends = [conversion.log_motion(value, measure, shift) for value in (sure, intensity)]
        difference = np.clip(published, np.minimum(*ends), np.maximum(*ends)) - published
        low, high = (conversion.log_motion(intensity + side * std, measure, shift) for side in (-1, 1))
        of_source = np.einsum("ij,ij->i", expected.departures, expected.departures)
        revealed = _REVEALED_STD**2 + of_source + np.maximum(abs(difference) - _GROSS_DIFFERENCE, 0) ** 2
        weight = revealed / (revealed + _CONVERSION_STD**2 + ((high - low) / 2) ** 2)
        # Natural neighbour gives no intensity outside its hull.
        return Pull(np.nan_to_num(difference), np.nan_to_num(weight))
