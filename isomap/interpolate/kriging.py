"""Ordinary kriging."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError
from isomap.field.model import Prediction
from isomap.geo.origin import Origin
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.semivariance import Semivariance
from isomap.interpolate.variogram import Variogram
from isomap.kriging.patchwork import solver_for
from isomap.kriging.system import KrigingData, Solver
from isomap.sites.observations import Observations

CITATION = "Ordinary kriging, after Tselentis 2011, NHESS 11, 3097-3105, with the variogram models of PyKrige"


@dataclass(frozen=True, eq=False)
class Kriging(Interpolator):
    variogram: Variogram
    solver: Solver

    @property
    def parameters(self) -> dict[str, Any]:
        return {"variogram": self.variogram.parameters}

    def withheld(self) -> Floats:
        return np.asarray(self.solver.withheld()[self.observations.place, 0])

    def semivariance(self) -> Semivariance:
        sites = self.observations
        noise = self.variogram.noise(sites.uncertainty)
        return Semivariance.of("the intensities", sites, sites.intensity, self.variogram, noise)

    def _estimate(self, points_km: Floats) -> Prediction:
        values, variance = self.solver.estimate(points_km)
        return Prediction(values[:, 0], np.sqrt(variance), np.sqrt(variance + (self.variogram.nugget or 0)))


def fit_kriging(observations: Observations, origin: Origin | None, variogram: Variogram | None = None) -> Kriging:
    variogram = (variogram or Variogram()).fitted(observations)
    data = KrigingData(*observations.merged(observations.intensity[:, None], variogram.noise(observations.uncertainty)))
    if variogram.model == "gaussian" and (variogram.nugget or 0) < 1e-6 * (variogram.partial_sill or 0):
        raise InputError("a gaussian variogram with no nugget swings wildly between sites. Give a --nugget above 0.")
    solver = solver_for(data, variogram)
    return Kriging(**Interpolator.basics("kriging", CITATION, observations, origin), variogram=variogram, solver=solver)
