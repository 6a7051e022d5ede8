"""What a fit takes from the table of sites, besides the observations that it rests on."""

from dataclasses import dataclass

import numpy as np

from isomap.arrays import Floats
from isomap.interpolate.evidence.bounds import BoundReports
from isomap.interpolate.observations import Observations


@dataclass(frozen=True, eq=False)
class OtherEvidence:
    bounds: BoundReports
    # Converted recordings that stand beside the reports.
    instruments: Observations | None
    uses_magnitude: bool
    gathers_reports: bool
    # For what was published in MMI, where the sites are in MCS.
    equivalence: str
    uses_scenario: bool = False

    @property
    def other_points(self) -> Floats:
        return np.vstack([self.bounds.points, *([] if self.instruments is None else [self.instruments.points])])

    def highest(self, observations: Observations) -> float:
        """The highest intensity that anything was seen to reach."""
        recorded = np.empty(0) if self.instruments is None else self.instruments.intensity
        return float(np.max([observations.intensity.max(), *recorded, *self.bounds.edge[self.bounds.side > 0]]))
