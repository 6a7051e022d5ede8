"""PyKrige's variogram models, with their parameters given or fitted by restricted likelihood."""

import math
from dataclasses import asdict, dataclass, replace
from typing import ClassVar

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, choose, require_between
from isomap.geo.plane import heading, length
from isomap.kriging.likelihood import spatial_blocks
from isomap.sites.observations import Observations

# The parameters of each model before its nugget, in PyKrige's order.
MODELS = {
    "linear": ("slope",),
    "power": ("slope", "exponent"),
    "spherical": ("partial_sill", "range_km"),
    "exponential": ("partial_sill", "range_km"),
    "gaussian": ("partial_sill", "range_km"),
}
_BLOCK_SIZE = 128
_MOST_SITES = 2400


@dataclass(frozen=True)
class Variogram:
    """Semivariance in degrees² against distance in km. A parameter left as None is fitted.

    The correlation reaches `anisotropy_ratio` times further along `anisotropy_azimuth`, clockwise from
    north, than across it; `range_km` and `slope` hold along it. `slope` is also the power model's scale.
    """

    model: str = "linear"
    slope: float | None = None
    exponent: float | None = None
    partial_sill: float | None = None
    range_km: float | None = None
    nugget: float | None = None
    anisotropy_ratio: float = 1.0
    anisotropy_azimuth: float = 0.0
    tolerance: ClassVar[float] = 1e-8

    def __post_init__(self) -> None:
        object.__setattr__(self, "model", choose("variogram", self.model, {name: name for name in MODELS}))
        limits = {"slope": 1e6, "exponent": 1.999, "partial_sill": 1e6, "range_km": 1e6}
        for name, highest in limits.items():
            if (value := getattr(self, name)) is not None:
                if name not in MODELS[self.model]:
                    own = " and ".join(MODELS[self.model])
                    raise InputError(f"the {self.model} variogram has no {name}; it takes {own}.")
                require_between(f"the variogram's {name}", value, 1e-12, highest)
        require_between("the nugget", self.nugget or 0, 0, 1e6)
        require_between("the anisotropy ratio", self.anisotropy_ratio, 1e-3, 1e3)
        require_between("the anisotropy azimuth", self.anisotropy_azimuth, -360, 360)

    @property
    def parameters(self) -> dict[str, float | str]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def structured(self, distance_km: Floats) -> Floats:
        """The semivariance without the nugget."""
        from pykrige import variogram_models  # slow to load, and only this method needs it

        function = getattr(variogram_models, f"{self.model}_variogram_model")
        return np.asarray(function([*(getattr(self, name) for name in MODELS[self.model]), 0], distance_km))

    def distance(self, a: Floats, b: Floats) -> Floats:
        across = self.anisotropy_ratio * heading(self.anisotropy_azimuth + 90)
        axes = np.column_stack([heading(self.anisotropy_azimuth), across])
        return np.asarray(cdist(a @ axes, b @ axes))

    def between(self, a: Floats, b: Floats) -> Floats:
        semivariance = self.structured(self.distance(a, b))
        return np.negative(semivariance, out=semivariance)

    def variance(self, points: Floats) -> Floats:
        return np.zeros(len(points))

    def kinks(self, sites: Floats, middle: Floats, corners: Floats) -> Bools:
        if self.model != "spherical":
            return np.zeros(len(sites), dtype=bool)
        to_sites, to_corners = (self.distance(middle[None], points)[0] for points in (sites, corners))
        return np.asarray(abs(to_sites - self.range_km) <= to_corners.max())

    def noise(self, uncertainty: Floats) -> Floats:
        """Each site's own variance. The nugget is that of a site of typical uncertainty."""
        stated, typical = uncertainty**2, np.median(uncertainty) ** 2
        nugget = self.nugget or 0.0
        # A site surer than the typical one keeps a share of the nugget; a less sure one adds its excess.
        return np.where(
            stated < typical, nugget * (nugget + stated) / (nugget + typical + 1e-30), nugget + stated - typical
        )

    def fitted(self, observations: Observations) -> "Variogram":
        free = [name for name in (*MODELS[self.model], "nugget") if getattr(self, name) is None]
        if not free:
            return self
        sample = observations.take(observations.sample_about_peak(_MOST_SITES))
        blocks = [sample.take(block) for block in spatial_blocks(sample.points, math.ceil(len(sample) / _BLOCK_SIZE))]
        distances = [self.distance(block.points, block.points) for block in blocks]
        scatter = float(sample.intensity.var())
        reach = float(np.mean(length(sample.points - sample.points.mean(axis=0))))
        guesses = {"slope": scatter / reach, "exponent": 1, "partial_sill": scatter, "range_km": 2 * reach}
        guess = np.array([guesses.get(name, scatter / 8) for name in free])

        def trial(log_factors: Floats) -> "Variogram":
            values = dict(zip(free, (guess * np.exp(log_factors)).tolist(), strict=True))
            if "exponent" in values:
                values["exponent"] = 1.95 * values["exponent"] / (1 + values["exponent"])
            return replace(self, **values)

        def cost(log_factors: Floats) -> float:
            variogram = trial(log_factors)
            deviance = sum(map(variogram._deviance, blocks, distances))
            # A weak pull towards the guess keeps a handful of sites from giving a degenerate fit.
            return deviance + float(log_factors @ log_factors) / 2**2

        bounds = [(-8, 8)] * len(free)
        return trial(minimize(cost, np.zeros(len(free)), method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6}).x)

    def _deviance(self, block: Observations, distances: Floats) -> float:
        """-2 log likelihood of the differences from the first site, which are free of the unknown mean."""
        gamma, noise = self.structured(distances), self.noise(block.uncertainty) + 1e-8
        covariance = gamma[1:, :1] + gamma[:1, 1:] - gamma[1:, 1:] + noise[0] + np.diag(noise[1:])
        factor, failed = lapack.dpotrf(covariance, lower=True)
        if failed:
            return 1e12
        whitened, _ = lapack.dtrtrs(factor, block.intensity[1:] - block.intensity[0], lower=True)
        return float(whitened @ whitened + 2 * np.log(factor.diagonal()).sum())
