"""What an inversion adds to its folder: source.json, the residuals, and observed beside synthetic."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch

from isomap.contour.isoseismals import Contours
from isomap.export.captions import credit_line
from isomap.export.content import MapContent
from isomap.export.pictures.drawing import INK, draw_graticule, draw_map
from isomap.export.pictures.figures import figure_bytes, new_figure
from isomap.export.pictures.picture import axes_at, write_heading
from isomap.export.pictures.scene import Scene
from isomap.export.tables import to_csv
from isomap.export.writing import write_bytes
from isomap.source.inversion import Inversion
from isomap.source.mechanism import Mechanism, kagan_angle

_AMBIGUITY = "Intensities cannot tell the rake from the rake plus 180 degrees, nor the two planes of pure dip-slip."


def write_source(result: MapContent, inversion: Inversion, reference: Mechanism | None, folder: Path) -> None:
    record = {
        "format_version": 1,
        **asdict(inversion.source),
        "alternative_rake": inversion.source.rake + 180,
        "rake_ambiguity": _AMBIGUITY,
        "mechanism_resolved": inversion.resolved,
        "rms_without_mechanism": inversion.rms_without_mechanism,
        "wins_over_no_mechanism": inversion.wins_over_no_mechanism,
        "sites_used": len(inversion.rows),
        "calibration": inversion.calibration._asdict(),
        "waves": inversion.calibration.waves,
        "calibration_rescaled": inversion.rescaled,
        "uncertainty": inversion.uncertainty,
        "demes": [asdict(deme) for deme in inversion.demes],
    }
    if reference:
        angle = kagan_angle(inversion.source.mechanism, reference, either_slip=True)
        record |= {"reference": reference._asdict(), "kagan_angle": angle}
    write_bytes(folder / "source.json", json.dumps(record, indent=1).encode() + b"\n")
    if result.sites is not None:
        columns = ["line", "name", "lon", "lat", "intensity", "predicted", "residual"]
        residuals = result.sites.iloc[np.sort(inversion.rows)][columns]
        write_bytes(folder / "residuals.csv", to_csv(residuals).encode("utf-8-sig"))


def write_comparison(
    result: MapContent, inversion: Inversion, reference: Mechanism | None, method: str, observed: Contours, folder: Path
) -> None:
    scene, source = Scene.of(result), inversion.source
    with new_figure(12, 8.2) as figure:
        for left, title, zones, lines in (
            (0.65, f"Observed ({method})", observed.zones, observed.lines),
            (6.5, f"Synthetic (KF), rms {source.rms:.2f}", result.zones, result.lines),
        ):
            axes = axes_at(figure, left, 1.85, 5.2, 5.2)
            draw_map(axes, scene, zones, lines)
            draw_graticule(axes, scene)
            axes.set_title(title, loc="left")
        balls = [("Reference", reference)] if reference else []
        balls += [("Result", source.mechanism)]
        balls += [(f"Deme {n}, rms {deme.rms:.3f}", deme.mechanism) for n, deme in enumerate(inversion.demes[:4], 1)]
        for place, (title, mechanism) in enumerate(balls):
            _draw_beach_ball(axes_at(figure, 0.8 + 1.45 * place, 0.42, 0.9, 0.9), title, mechanism)
        swatches = [Patch(facecolor=d.colour, edgecolor=INK, linewidth=0.5, label=d.label) for d in result.legend]
        figure.legend(
            handles=swatches, loc="lower right", bbox_to_anchor=(0.98, 0.03), ncols=3, frameon=False, title="MMI"
        )
        verdict = "resolved" if inversion.resolved else "NOT resolved"
        facts = f"M {source.magnitude:.1f} · depth {source.depth_km:.0f} km · mechanism {verdict}"
        write_heading(figure, result.title, f"{facts} · the sense of slip is not known, so grey and white may swap")
        figure.text(0.65, 0.04, credit_line(result), size=7, color="#555555", transform=figure.dpi_scale_trans)
        write_bytes(folder / "inversion.png", figure_bytes(figure, dpi=140))


def _draw_beach_ball(axes: Axes, title: str, mechanism: Mechanism) -> None:
    """Lower hemisphere, equal area; compression is grey."""
    radius, azimuth = np.meshgrid(np.linspace(0, 1, 50), np.linspace(0, 2 * np.pi, 181))
    tilt = 2 * np.arcsin(radius / np.sqrt(2))
    rays = np.dstack([np.sin(tilt) * np.cos(azimuth), np.sin(tilt) * np.sin(azimuth), np.cos(tilt)])
    normal, slip = mechanism.vectors()
    x, y = radius * np.sin(azimuth), radius * np.cos(azimuth)
    axes.contourf(x, y, (rays @ normal) * (rays @ slip), [0, 1], colors=["#999999"])
    for vector, width in ((normal, 1.6), (slip, 0.5)):
        axes.contour(x, y, rays @ vector, [0], colors=INK, linewidths=width)
    axes.add_patch(Circle((0, 0), 1, fill=False, clip_on=False))
    axes.set(xlim=(-1, 1), ylim=(-1, 1), aspect="equal")
    axes.set_axis_off()
    axes.set_title(title, size=8)
    axes.text(0, -1.35, "/".join(f"{angle:.0f}" for angle in mechanism), ha="center", size=8)
