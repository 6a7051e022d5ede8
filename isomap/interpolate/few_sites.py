"""The default method where the sites are too few to show a trend of their own."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from isomap.arrays import Floats
from isomap.field.model import Prediction
from isomap.interpolate.evidence.other_evidence import OtherEvidence
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.observations import Observations
from isomap.interpolate.support import Support
from isomap.interpolate.trend.from_scenario import ScenarioKriging, UsualEquation


@dataclass(frozen=True, eq=False)
class CorrectedScenario(Interpolator):
    kriging: ScenarioKriging

    @property
    def parameters(self) -> dict[str, Any]:
        return {
            "equation": self.kriging.equation.name,
            "scenario_share": 1.0,
            "selection_chance": self.selection_chance,
        }

    @property
    def selection_chance(self) -> float:
        return self.kriging.selection_chance

    @property
    def is_smooth(self) -> bool:
        return True

    @property
    def suits_combined_motion(self) -> bool:
        return True

    @property
    def informs_motion(self) -> bool:
        return not self.is_predicted

    @property
    def leans_on_scenario(self) -> bool:
        return True

    @cached_property
    def support(self) -> Support:
        equation = self.kriging.equation
        radius_km = equation.radius_of_degree_v(lambda points: self.kriging.estimate(points)[0])
        others = self.evidence.other_points if self.evidence else np.empty((0, 2))
        return Support.about_source(equation.epicentre, radius_km, self.observations.points, others)

    @property
    def _peak_width_km(self) -> float:
        return self.kriging.equation.peak_width_km

    def withheld(self) -> Floats:
        return self.kriging.withheld

    def _estimate(self, points_km: Floats) -> Prediction:
        intensity, variance, site_variance = self.kriging.estimate(points_km)
        return Prediction(intensity, np.sqrt(variance), np.sqrt(variance + site_variance))


def fit_corrected_scenario(
    observations: Observations, equation: UsualEquation, evidence: OtherEvidence
) -> CorrectedScenario:
    citation = f"Kriging of the residuals from {equation.citation}"
    kriging = ScenarioKriging(equation, observations).beside(evidence.bounds)
    return CorrectedScenario(
        **Interpolator.basics("trend-kriging", citation, observations, equation.origin), kriging=kriging
    )
