"""Gross errors: sites that both the trend and their neighbours contradict grossly, each with its likely cause."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from isomap.arrays import Ints
from isomap.errors import warn
from isomap.geo.plane import length
from isomap.intensity.bounds import BoundReports
from isomap.intensity.robust_trend import RobustTrend
from isomap.sites.observations import Observations, felt_area
from isomap.sites.status import Status
from isomap.sites.used import is_used_site

# isomap's own thresholds. In standard deviations:
_GROSS_SCORE = 4.0
# In degrees:
_GROSS_DEGREES = 2.5
# Among very many sites the score must be higher still, so that chance alone would give only this many alarms.
_CHANCE_ALARMS = 0.05
# Where the trend is within this of its highest at any site, a peak may be real.
_EPICENTRAL_DEGREES = 1.0
# There a site may stand this far above the trend.
_GROSS_PEAK_DEGREES = 4.0
# A report that is too weak is common, and draws no false zone.
_GROSS_LOW_DEGREES = 3.5
_STRAY_DEGREES = 4.0
_FEWEST_SITES = 6
# A corrected place explains a site if the trend there is within so many deviations of it.
_FITS_SCORE = 2.5
# A site with two others within this many times the usual spacing stands among them.
_AMONG_SPACINGS = 3.0
# A bias of this many degrees between recordings and reports is no conversion's.
_GROSS_BIAS_DEGREES = 2.0
_FEWEST_TO_COMPARE = 5
_MOST_EXPLAINED = 200
_MOST_NAMED = 3


class GrossError(NamedTuple):
    # Its position among the rows of the sites.
    row: int
    # What the other sites say of its place, in degrees.
    expected: float
    cause: str


def _gross(robust_trend: RobustTrend) -> Ints:
    """The positions among the observations of those that are gross errors, the worst first."""
    least_score = max(_GROSS_SCORE, -ndtri(_CHANCE_ALARMS / 2 / len(robust_trend.sites)))
    departure, expected = robust_trend.departure, robust_trend.sites.intensity - robust_trend.departure
    may_be_the_peak = (departure > 0) & (expected >= expected.max() - _EPICENTRAL_DEGREES)
    allowed = np.select([may_be_the_peak, departure < 0], [_GROSS_PEAK_DEGREES, _GROSS_LOW_DEGREES], _GROSS_DEGREES)
    found = np.flatnonzero(abs(departure) >= np.maximum(allowed, (least_score - 1) * robust_trend.scatter))
    if len(found):
        found = found[robust_trend.beyond_neighbours(found) >= _GROSS_DEGREES]
    if len(found):
        found = found[robust_trend.score(found) >= least_score]
    return found[np.argsort(-abs(robust_trend.departure[found]), kind="stable")]


class Screened(NamedTuple):
    """A table as every fit is to see it. What is screened out has the status of an outlier, and so gives nothing."""

    sites: pd.DataFrame
    # What is likely wrong with each row that the others contradict grossly, by its position.
    causes: Mapping[int, str]

    def without(self, rows: Ints | list[int]) -> "Screened":
        is_out = np.zeros(len(self.sites), dtype=bool)
        is_out[rows] = True
        status = self.sites.status.mask(is_out, Status.OUTLIER.value)
        return self._replace(sites=self.sites.assign(status=status)) if len(rows) else self


def screen_reports(sites: pd.DataFrame, consequence: str | None, keeps_gross_errors: bool = False) -> Screened:
    """The sites less their gross errors, and less any bound that the rest leave no room for.

    Args:
        consequence: What the warning of gross errors is to say of them. With None, they are not sought.
    """
    if np.count_nonzero(is_used_site(sites)) < _FEWEST_SITES:
        return Screened(sites, {})
    reports = Observations.of(sites)
    robust_trend = RobustTrend.of(reports)
    gross_errors = _explained(robust_trend) if consequence else []
    _warn_of(gross_errors, sites, consequence)
    screened = Screened(sites, {error.row: error.cause for error in gross_errors})
    bounds = BoundReports.of(sites, reports.plane, reports.scale)
    stray = bounds.side * (bounds.edge - robust_trend.expected(bounds.points)) >= _STRAY_DEGREES
    return screened.without([*bounds.rows[stray], *([] if keeps_gross_errors else screened.causes)])


def warn_if_unlike_reports(instruments: Observations, reports: Observations) -> None:
    if min(len(instruments), len(reports)) < _FEWEST_TO_COMPARE:
        return
    among = felt_area(reports.points, reports.peak)
    is_near = length(instruments.points - reports.peak) <= length(reports.points[among] - reports.peak).max()
    excess = (instruments.intensity - RobustTrend.of(reports).expected(instruments.points))[is_near]
    if len(excess) >= _FEWEST_TO_COMPARE and abs(median := np.median(excess)) > _GROSS_BIAS_DEGREES:
        warn(
            f"The recordings imply {abs(median):.1f} degrees {'more' if median > 0 else 'less'} than the reports round "
            "them. Check their units, the scale of the reports, and that both are of one earthquake."
        )


def _explained(robust_trend: RobustTrend) -> list[GrossError]:
    observations = robust_trend.sites
    found, remote = _gross(robust_trend), _beyond_all_shaking(robust_trend)
    if not len(found) + len(remote):
        return []
    causes = _Causes(robust_trend, np.union1d(found, remote))
    explained = {i: causes.of(i) if rank < _MOST_EXPLAINED else _UNKNOWN for rank, i in enumerate(found)}
    # A weak report from afar may be a fancy, and does no harm. It is a gross error only where its mirror image fits.
    explained |= {i: cause for i in remote[:_MOST_EXPLAINED] if (cause := causes.misplaced(i, with_digits=False))}
    expected = observations.scale.clip(observations.intensity - robust_trend.departure)
    return [GrossError(int(observations.rows[i]), float(expected[i]), cause) for i, cause in explained.items()]


def _beyond_all_shaking(robust_trend: RobustTrend) -> Ints:
    sites = robust_trend.sites
    lone = np.flatnonzero(~felt_area(sites.points, sites.peak))
    return lone[sites.intensity[lone] - robust_trend.trend(sites.points[lone]) >= _GROSS_DEGREES]


def _warn_of(gross_errors: list[GrossError], sites: pd.DataFrame, consequence: str | None) -> None:
    if not gross_errors:
        return
    named = "; ".join(_described(error, sites.iloc[error.row]) for error in gross_errors[:_MOST_NAMED])
    more = f"; and {len(gross_errors) - _MOST_NAMED:,} more" if len(gross_errors) > _MOST_NAMED else ""
    subject = "a site" if len(gross_errors) == 1 else f"{len(gross_errors):,} sites"
    warn(f"The other sites contradict {subject} grossly: {named}{more}. {consequence}")


def _described(error: GrossError, site: pd.Series) -> str:
    line = f"line {site['line']}" if pd.notna(site.get("line")) else f"the site at {site['lon']:.3f}, {site['lat']:.3f}"
    file = f" of {site['file']}" if pd.notna(site.get("file")) else ""
    name = f" ({site['name']})" if pd.notna(site.get("name")) and site["name"] != "" else ""
    return f"{line}{file}{name} has {site['intensity']:g} where about {error.expected:.0f} is expected, {error.cause}"


_UNKNOWN = "perhaps a wrong degree or place"


class _Causes:
    """Tries the ways in which a place is mistyped, and takes the first that fits."""

    def __init__(self, robust_trend: RobustTrend, gross_errors: Ints) -> None:
        self._consensus, self._sites = robust_trend, robust_trend.sites
        sound = np.delete(self._sites.points, gross_errors, axis=0)
        self._sound = sound[:: len(sound) // 2000 + 1]
        self._centre = np.median(self._sound, axis=0)
        felt = self._sound[felt_area(self._sound, self._sites.peak)]
        self._reach_km = 1.5 * length(felt - self._centre).max()
        self._spacing_km = np.median(length(felt - self._centre)) / np.sqrt(len(felt))

    def of(self, index: int) -> str:
        near = length(self._sound - self._sites.points[index]) < _AMONG_SPACINGS * self._spacing_km
        if np.count_nonzero(near) >= 2:
            return self.misplaced(index, with_digits=False) or "likely a wrong degree, as from a wrong digit"
        return self.misplaced(index, with_digits=True) or _UNKNOWN

    def misplaced(self, index: int, with_digits: bool) -> str | None:
        lon, lat = (round(float(angle), 4) for angle in self._sites.plane.to_lonlat(self._sites.points[index]))
        for cause, places in _corrections(lon, lat, with_digits):
            points = self._sites.plane.to_km(*np.transpose(places))
            misfit = abs(self._sites.intensity[index] - self._consensus.trend(points))
            misfit[length(points - self._centre) > self._reach_km] = np.inf
            if misfit.min() <= _FITS_SCORE * self._consensus.scatter:
                return "likely {} ({:.7g}, {:.7g} would fit)".format(cause, *places[misfit.argmin()])
        return None


def _corrections(lon: float, lat: float, with_digits: bool) -> Iterator[tuple[str, list[tuple[float, float]]]]:
    yield "a lost sign", [(-lon, lat), (lon, -lat), (-lon, -lat)]
    if abs(lon) <= 90:
        yield "swapped axes", [(lat, lon)]
    if with_digits:
        in_longitude = [(other, lat) for other in _one_digit_off(lon, 360)]
        yield "a wrong digit in its place", in_longitude + [(lon, other) for other in _one_digit_off(lat, 90)]


def _one_digit_off(angle: float, limit: float) -> list[float]:
    """With any one digit changed, down to the tenths.

    >>> 22.059 in _one_digit_off(25.059, 90)
    True
    """
    text = f"{abs(angle):08.4f}"
    places = [place for place in range(text.index(".") + 2) if text[place] != "."]
    others = {float(text[:place] + digit + text[place + 1 :]) for place in places for digit in "0123456789"}
    return sorted(float(np.copysign(other, angle)) for other in others - {float(text)} if other <= limit)
