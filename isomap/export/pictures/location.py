"""location.png: the epicentre's regions among the sites, beside the chances of each magnitude and depth."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator
from scipy.ndimage import gaussian_filter1d

from isomap.arrays import Floats
from isomap.export.location import REGION_COLOUR, REGION_OPACITY, LocationContent
from isomap.export.marks import MARKS
from isomap.export.palette import INK, colour_of
from isomap.export.pictures.drawing import EPICENTRE, draw_sites, marker_style
from isomap.export.pictures.figures import figure_bytes, new_figure
from isomap.export.pictures.picture import axes_at, write_heading
from isomap.export.pictures.scene import sites_on
from isomap.export.pictures.sheet import Sheet

# Inches.
_MAP = 6.8
_LEFT = 0.65
_BOTTOM = 0.6
_TOP = 0.85
_GAP = 0.35
_PANEL = 2.9
_CHART = 1.05
_NAMED_TOWNS = 14
_MARK_SIZE = 5.5
_STAR_KEY_SIZE = 11
_DEPTH_TICKS_KM = (1, 3, 10, 30, 100, 300)
_BINS = 120
_SMOOTHING_BINS = 3
_LEAST_MAGNITUDE_REACH = 1.6


def location_picture(content: LocationContent) -> bytes:
    location, estimate, left = content.location, content.estimate, _LEFT + _MAP + _GAP
    with new_figure(left + _PANEL + _GAP, _BOTTOM + _MAP + _TOP) as figure:
        keys = _draw_map(axes_at(figure, _LEFT, _BOTTOM, _MAP, _MAP), content)
        legend = axes_at(figure, left, _BOTTOM, _PANEL, _MAP)
        legend.set_axis_off()
        legend.legend(handles=keys, loc="upper left", frameon=False, fontsize=8.5, borderaxespad=0, labelspacing=0.35)

        def heading(name: str, interval: str) -> str:
            return f"{name.capitalize()}: {interval}" + ", poorly constrained" * (name in location.unconstrained)

        chart = axes_at(figure, left, _BOTTOM + _CHART + 0.65, _PANEL, _CHART)
        reach = max(_LEAST_MAGNITUDE_REACH, *np.diff(location.magnitude_interval))
        _draw_chances(chart, estimate.magnitudes, location.magnitude - reach, location.magnitude + reach)
        chart.set_title(
            heading("magnitude", "{:.1f} to {:.1f}".format(*location.magnitude_interval)), size=9, loc="left"
        )
        if location.depth_std_km:
            chart = axes_at(figure, left, _BOTTOM, _PANEL, _CHART)
            ticks = np.log(_DEPTH_TICKS_KM)
            _draw_chances(chart, np.log(estimate.depths_km), ticks[0], ticks[-1])
            chart.set_xticks(ticks, map(str, _DEPTH_TICKS_KM))
            chart.set_title(
                heading("depth", "{:.0f} to {:.0f} km".format(*location.depth_interval)), size=9, loc="left"
            )
        write_heading(figure, content.title, _caption(content))
        credit = (
            "Coast and borders: GSHHG" if content.borders else "Coast: GSHHG"
        ) + " · Towns: GeoNames (CC BY)" * content.towns
        figure.text(_LEFT, 0.12, credit, size=7, color="#555555", transform=figure.dpi_scale_trans)
        return figure_bytes(figure, dpi=150)


def _caption(content: LocationContent) -> str:
    location = content.location
    facts = [
        f"From {location.sites_used:,} intensities: {location.lon:.2f}, {location.lat:.2f}",
        f"90% within {location.radius90_km:,.0f} km" + ", poorly constrained" * ("epicentre" in location.unconstrained),
        f"M {location.magnitude:.1f}",
        f"depth {location.depth_km:.0f} km" + " (assumed)" * (not location.depth_std_km),
    ]
    by_search = [f"grid search ({location.model}), whose bootstrap understates the errors"]
    return " · ".join(facts + by_search * content.is_by_search)


def _draw_map(axes: Axes, content: LocationContent) -> list[Line2D | Patch]:
    """Return the keys of its legend."""
    sheet, scale = Sheet(axes, content.page), content.scale
    star: dict[str, Any] = EPICENTRE | {"markersize": _STAR_KEY_SIZE}
    keys: list[Line2D | Patch] = [Line2D([], [], label="Estimated epicentre", **star)]
    label = "Holds {}% of the bootstrap samples" if content.is_by_search else "Holds it with a chance of {}%"
    sheet.ground()
    sheet.geography(content.borders)
    for percent, opacity in REGION_OPACITY.items():
        style: dict[str, Any] = {
            "facecolor": to_rgba(REGION_COLOUR, opacity),
            "edgecolor": REGION_COLOUR,
            "linewidth": 1.1,
        }
        sheet.fill(content.regions_km[percent], zorder=3, **style)
        keys.insert(1, Patch(label=label.format(percent), **style))
    sites = sites_on(content.page, content.shown_sites, scale, content.palette)
    draw_sites(sheet, sites)
    axes.plot(0, 0, zorder=6, **EPICENTRE)
    sheet.reserve(0, 0, EPICENTRE["markersize"], EPICENTRE["markersize"])
    sheet.scale_bar()
    if content.towns:
        sheet.towns(_NAMED_TOWNS)
    sheet.graticule()
    has_degree = sites.mark.isin(["site", "pooled"])
    for degree in np.unique(scale.degree_of(sites.intensity[has_degree].to_numpy(float)))[::-1].tolist():
        label, colour = f"{scale.label} {scale.numeral(degree)}", colour_of(degree, scale.name, content.palette)
        keys.append(Line2D([], [], label=label, color=colour, **marker_style(MARKS["site"], _MARK_SIZE)))
    for name in sites.mark[~has_degree].unique():
        mark = MARKS[name]
        label = "Likely error, left out" if name == "slip" else mark.label
        keys.append(Line2D([], [], label=label, color=mark.colour or "white", **marker_style(mark, _MARK_SIZE)))
    return keys


def _draw_chances(axes: Axes, draws: Floats, low: float, high: float) -> None:
    """Their density, shaded over the 90% interval."""
    counts, edges = np.histogram(draws, _BINS, (low, high))
    values, density = (edges[:-1] + edges[1:]) / 2, gaussian_filter1d(counts.astype(float), _SMOOTHING_BINS)
    first, middle, last = np.quantile(draws, [0.05, 0.5, 0.95])
    inside = np.linspace(first, last, _BINS)
    axes.fill_between(inside, np.interp(inside, values, density), color=REGION_COLOUR, alpha=0.25, linewidth=0)
    axes.plot(values, density, color=REGION_COLOUR, linewidth=1.1)
    axes.vlines(middle, 0, np.interp(middle, values, density), color=INK, linewidth=0.8)
    axes.set(xlim=(low, high), ylim=(0, None))
    axes.yaxis.set_major_locator(NullLocator())
    axes.spines[["left", "top", "right"]].set_visible(False)
