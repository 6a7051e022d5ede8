"""The default method: an attenuation trend with kriged residuals, averaged with kriging that has no trend."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.errors import warn
from isomap.field.model import Prediction
from isomap.geo.grid import Grid
from isomap.geo.origin import Origin
from isomap.interpolate.evidence.gathering import MOST_SINGLE_REPORTS, cells_of, gathered
from isomap.interpolate.evidence.instrumental import unseen_error
from isomap.interpolate.evidence.other_evidence import OtherEvidence
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.observations import Observations
from isomap.interpolate.patchwork import MOST_KEPT_SITES
from isomap.interpolate.semivariance import Semivariance
from isomap.interpolate.support import Support
from isomap.interpolate.trend.equations import EquationTrend
from isomap.interpolate.trend.from_scenario import ScenarioKriging, UsualEquation
from isomap.interpolate.trend.model import TrendModel
from isomap.interpolate.trend.residuals import ResidualKriging
from isomap.parallel import thread_map

CITATION = "Kriging of the residuals from a Kövesligethy attenuation trend, fitted by likelihood with priors"

_MOST_BOUND_CELLS = 1500
# From about 1,000 places the model with no trend no longer helps withheld sites, so its share fades over this range.
_PLACES_THAT_NEED_ONE_MODEL = (1000, 1500)
# The share of the published equations with no sites.
_PUBLISHED_SHARE = 0.75
# It falls evenly, to nothing at this number of sites.
_SITES_THAT_NEED_NO_EQUATION = 150
SITES_THAT_NEED_NO_SCENARIO = 30
# The share of the scenario's kriging falls evenly between these numbers of sites, between these values.
_SCENARIO_SHARE = ((3, 8), (0.25, 0))
# The same, where only the strongest sites were recorded.
_SCENARIO_SHARE_IF_CHOSEN = ((15, SITES_THAT_NEED_NO_SCENARIO), (1, 0))
_REPORTS_THAT_REVEAL_BIAS = 3
_LEAST_SHARE = 0.005
_SHARE_PRIOR_STD = 0.25
# The usual share of the model with no trend rises from none towards a half, and is halfway there at this many sites.
_SITES_FOR_HALF = 100


@dataclass(frozen=True, eq=False)
class TrendKriging(Interpolator):
    # The model with a trend comes first.
    members: tuple[ResidualKriging, ...]
    published: EquationTrend | None
    # Of each member, and then of the published trend.
    shares: tuple[float, ...]
    # For each observation, the position among the members' data of itself or of its cell.
    positions: Ints
    # In degrees: an error common to the whole field, which the data cannot show.
    bias_std: float = 0.0
    # With a magnitude. It frames the map; and its kriging, where the sites are few, has the last of the shares.
    equation: UsualEquation | None = None
    scenario: ScenarioKriging | None = None
    _follows_the_source: ClassVar[bool] = True

    @property
    def is_smooth(self) -> bool:
        return True

    def suits_a_lattice(self, grid: Grid) -> bool:
        return len(self.members[0].data.points) <= MOST_KEPT_SITES and super().suits_a_lattice(grid)

    @property
    def suits_combined_motion(self) -> bool:
        return True

    @property
    def _fitted_centre(self) -> tuple[float, float]:
        p = self.members[0].covariance.p
        lon, lat = self.plane.to_lonlat([p["east_km"].item(), p["north_km"].item()])
        return float(lon), float(lat)

    @property
    def parameters(self) -> dict[str, Any]:
        member = self.members[0]
        p = {name: value.item() for name, value in member.covariance.p.items() if name not in ("east_km", "north_km")}
        lon, lat = self._fitted_centre
        spreading, absorption = member.slopes.mean(axis=0).tolist()
        return {
            "trend_share": self.shares[0],
            **({"published_share": self.shares[len(self.members)]} if self.published else {}),
            **({"scenario_share": self.shares[-1], "selection_chance": self.selection_chance} if self.scenario else {}),
            "centre_lon": lon,
            "centre_lat": lat,
            "spreading_per_decade": spreading,
            "absorption_per_km": absorption,
            **{name.removeprefix("log_"): float(np.exp(v)) if name.startswith("log_") else v for name, v in p.items()},
        }

    @property
    def _averaged(self) -> list[ResidualKriging | EquationTrend | ScenarioKriging]:
        return [*self.members, *filter(None, [self.published]), *filter(None, [self.scenario])]

    @property
    def selection_chance(self) -> float:
        return self.scenario.selection_chance if self.scenario else 0.0

    @property
    def leans_on_scenario(self) -> bool:
        return self.scenario is not None

    @cached_property
    def support(self) -> Support:
        if self.equation is None:
            return super().support
        return super().support.with_disc(self.equation.epicentre, self.equation.radius_of_degree_v(self.intensity_at))

    @property
    def _peak_width_km(self) -> float:
        """A few sites cannot show that the epicentral zone is narrower than a scenario's."""
        if self.equation is None or len(self.observations) >= SITES_THAT_NEED_NO_SCENARIO:
            return super()._peak_width_km
        return max(super()._peak_width_km, self.equation.peak_width_km)

    def withheld(self) -> Floats:
        return np.asarray(np.dot(self.shares, [member.withheld for member in self._averaged])[self.positions])

    def semivariance(self) -> Semivariance:
        return self.members[0].semivariance()

    def intensity_at(self, points_km: Floats) -> Floats:
        return self._estimate(points_km).intensity if len(points_km) else np.empty(0)

    def _estimate(self, points_km: Floats) -> Prediction:
        means, variances, noises = zip(*(member.estimate(points_km) for member in self._averaged), strict=True)
        intensity = np.dot(self.shares, means)
        variance = np.dot(self.shares, np.add(variances, (means - intensity) ** 2)) + self.bias_std**2
        if self.equation is not None and self.is_instrumental:
            intensity += self._scenario_weight(self.equation, variance) * (
                self.equation.intensity(points_km) - intensity
            )
        return Prediction(intensity, np.sqrt(variance), np.sqrt(variance + np.dot(self.shares, noises)))

    def _scenario_weight(self, equation: UsualEquation, variance: Floats) -> Floats:
        """Converted recordings share one error, which no number of them reveals, so the scenario keeps a say.

        The two are weighted by their precisions, w = variance / (variance + the scenario's). Their errors are partly
        the same, so the variance is not lessened. Reports take over, and the scenario's own kriging needs none of this.
        """
        sites = self.observations
        without_reports = max(0, 1 - np.count_nonzero(~sites.instrumental) / _REPORTS_THAT_REVEAL_BIAS)
        share = without_reports * (1 - self.shares[-1] if self.scenario else 1)
        return np.asarray(share * variance / (variance + equation.error_variance(sites)))


def fit_trend_kriging(
    observations: Observations, origin: Origin | None, evidence: OtherEvidence, equation: UsualEquation | None
) -> TrendKriging:
    """First without the bounds, and then again if that field does not satisfy them all."""
    model = _fit(observations, observations.take(np.empty(0, dtype=int)), origin, evidence)
    bounds = evidence.bounds.unsatisfied(model.intensity_at(evidence.bounds.points), observations.scale)
    if len(bounds):
        bounds = bounds.gathered(cells_of(bounds.points, observations.peak, _MOST_BOUND_CELLS))
        model = _fit(observations, model.members[0].stand_ins_for(bounds), origin, evidence)
    if origin is None and not model.members[0].shows_decay:
        warn("The intensities show no clear centre, so the map is mostly their local average.")
    return model if equation is None else _with_scenario(replace(model, equation=equation), equation, evidence)


def _with_scenario(model: TrendKriging, equation: UsualEquation, evidence: OtherEvidence) -> TrendKriging:
    """The scenario's kriging serves for the fewest sites, and for more where only the strongest were recorded."""
    data = model.observations if evidence.instruments is None else model.observations.joined(evidence.instruments)
    if len(data) >= SITES_THAT_NEED_NO_SCENARIO:
        return model
    scenario = ScenarioKriging(equation, data).beside(evidence.bounds)
    chance = scenario.selection_chance
    of_any, of_chosen = (float(np.interp(len(data), *line)) for line in (_SCENARIO_SHARE, _SCENARIO_SHARE_IF_CHOSEN))
    share = ((1 - chance) * of_any + chance * of_chosen) * scenario.sound_source_chance
    if share < _LEAST_SHARE:
        return model
    return replace(model, scenario=scenario, shares=(*((1 - share) * each for each in model.shares), share))


def _fit(
    observations: Observations, stand_ins: Observations, origin: Origin | None, evidence: OtherEvidence
) -> TrendKriging:
    data = observations
    positions: Ints = np.arange(len(observations))
    is_gathered = evidence.gathers_reports and len(observations) > MOST_SINGLE_REPORTS
    if is_gathered:
        data, positions = gathered(observations)
    if evidence.instruments is not None:
        data = data.joined(evidence.instruments)
    kinds = (True, False) if data.place_count < _PLACES_THAT_NEED_ONE_MODEL[1] else (True,)
    models = [TrendModel.for_sites(data, origin, has_trend) for has_trend in kinds]
    members = thread_map(lambda model: ResidualKriging(model, data, stand_ins), models, "Fitting")
    shares: tuple[float, ...] = _shares(data, *members) if len(members) == 2 else (1.0,)
    published, published_share = None, _published_share(len(data))
    if evidence.uses_magnitude and origin and origin.magnitude and published_share > 0:
        only_felt = not np.any(stand_ins.intensity < observations.scale.felt_from)
        published = EquationTrend(members[0], origin, origin.magnitude, only_felt, evidence.equivalence)
        shares = (*((1 - published_share) * share for share in shares), published_share)
    return TrendKriging(
        **Interpolator.basics("trend-kriging", CITATION, observations, origin),
        members=tuple(members),
        published=published,
        shares=shares,
        positions=positions,
        bias_std=unseen_error(data),
    )


def _published_share(site_count: int) -> float:
    return _PUBLISHED_SHARE * max(0, 1 - site_count / _SITES_THAT_NEED_NO_EQUATION)


def _shares(observations: Observations, trend: ResidualKriging, plain: ResidualKriging) -> tuple[float, float]:
    """Few sites need the trend; many do best with both models alike.

    Withheld sites may argue for less trend but not for more: they flatter it, having placed its source.
    """
    count = len(observations)
    usual = 1 - 0.5 * count / (count + _SITES_FOR_HALF)
    share = np.linspace(0, usual, 51)
    mixed = share[:, None] * trend.withheld + (1 - share[:, None]) * plain.withheld
    mean_square = ((mixed - observations.intensity) ** 2).mean(axis=1)
    # Both are minus twice a log density.
    misfit, prior = count * np.log(mean_square + 1e-6), ((share - usual) / _SHARE_PRIOR_STD) ** 2
    best = float(share[np.argmin(misfit + prior)])
    plain_share = (1 - best) * float(np.interp(observations.place_count, _PLACES_THAT_NEED_ONE_MODEL, (1, 0)))
    return 1 - plain_share, plain_share
