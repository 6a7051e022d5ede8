"""What a history shows beyond its map: its words, the report's tables and charts, and history.csv."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import geopandas as gpd
import pandas as pd

from isomap.dates import Date
from isomap.errors import counted
from isomap.export.content import MapContent, ReportTable, rounded
from isomap.export.pictures.plots import CURVE, POINTS, Axis, Chart, Series
from isomap.export.tables import csv_pieces
from isomap.export.writing import writing

_MOST_EVENTS_LISTED = 25
_MOST_PLACES_LISTED = 40
_FROM_PREDICTION = "#9aa7b4"


@dataclass(frozen=True, eq=False, kw_only=True)
class HistoryContent(MapContent):
    places_are_towns: bool
    # The rows of the places that the report draws.
    charted: pd.DataFrame

    is_one_earthquake: ClassVar[bool] = False
    charts_heading: ClassVar[str] = "Intensity against time"

    @property
    def events(self) -> gpd.GeoDataFrame:
        return self.features["events"]

    @property
    def places(self) -> gpd.GeoDataFrame:
        return self.features["places"]

    @property
    def period(self) -> str | None:
        dates = self.events.date.dropna()
        return " to ".join(dict.fromkeys(dates.iloc[[0, -1]])) if len(dates) else None

    @property
    def own_caption(self) -> list[str]:
        count, predicted = len(self.events), int(self.events.predicted.sum())
        subject = counted(count, "predicted map" if predicted == count else "earthquake")
        facts = [f"Highest {self.model.scale.label} intensity of {subject}" + f", {self.period}" * bool(self.period)]
        facts += [f"{predicted:,} of them predicted"] * (0 < predicted < count)
        return [*facts, "a record, and no estimate of hazard"]

    @property
    def hidden_layers(self) -> tuple[str, ...]:
        return ("places",) * self.places_are_towns

    @property
    def own_tables(self) -> list[ReportTable]:
        return [table for table in (self._places_table(), self._events_table()) if len(table.frame)]

    @property
    def own_charts(self) -> list[Chart]:
        return [self._chart(str(place), rows) for place, rows in self.charted.groupby("place", sort=False)]

    def _places_table(self) -> ReportTable:
        mapped = self.places[self.places.intensity.notna()]
        shown, scale = mapped[:_MOST_PLACES_LISTED], self.model.scale
        spread = shown.intensity_std.map(" ± {:.1f}".format, na_action="ignore").astype("string").fillna("")
        table = pd.DataFrame({"degree": shown.degree, "Place": shown.place})
        table["Highest mapped"] = shown.intensity.map("{:.1f}".format).astype("string") + spread
        table["Date"] = shown.date.fillna(shown.event)
        when = shown.observed_date.fillna(shown.observed_event)
        table["Highest observed"] = [
            f"{value:g} ({date})" * pd.notna(value) for value, date in zip(shown.observed_max, when, strict=True)
        ]
        for name in shown.filter(regex=r"^count_\d+$").columns[:3]:
            table[f"≥ {scale.numeral(int(name.removeprefix('count_')))}"] = shown[name].map("{:.1f}".format)
        remarks = zip(shown.extrapolated, shown.may_be_higher_in, strict=True)
        table["Remark"] = [
            "; ".join(["from a prediction"] * bool(predicted) + [f"may be higher in {other}"] * pd.notna(other))
            for predicted, other in remarks
        ]
        which = "The largest" if self.places_are_towns else "The first"
        note = f"{which} {len(shown):,} of {len(mapped):,}. " * (len(shown) < len(mapped))
        note += (
            "places.geojson has every place, and history.csv every earthquake felt there."
            " Under ≥ is the expected number of earthquakes that reached the degree."
        )
        return ReportTable("The places", table.astype(object).where(table.notna(), ""), note)

    def _events_table(self) -> ReportTable:
        strongest = self.events[self.events.strongest_km2 > 0]
        shown = strongest.nlargest(_MOST_EVENTS_LISTED, "strongest_km2").sort_index()
        table = pd.DataFrame({"Date": shown.date, "Folder": shown.event, "Name": shown["name"]})
        table["Magnitude"] = shown.magnitude.map("{:.1f}".format, na_action="ignore")
        table["Sites"] = shown.sites_used.astype(object).mask(shown.predicted, "predicted")
        table["Strongest over, km²"] = [f"{float(rounded(area, 3)):,.0f}" for area in shown.strongest_km2]
        note = f"{len(strongest):,} of {counted(len(self.events), 'earthquake')} give the maximum somewhere"
        note += (
            f", and these {len(shown)} most widely" * (len(shown) < len(strongest)) + ". events.geojson has them all."
        )
        return ReportTable("The strongest earthquakes", table.astype(object).where(table.notna(), ""), note)

    def _chart(self, place: str, rows: pd.DataFrame) -> Chart:
        dated = rows[rows.date.notna()]
        is_by_time = 2 * len(dated) >= len(rows)
        events = self.events.set_index("event")
        x = events.date.dropna().map(lambda date: Date.parse(date).decimal_year) if is_by_time else events.number
        drawn = dated if is_by_time else rows
        drawn = drawn.assign(x=x[drawn.event].to_numpy(float))
        caption = f"{counted(len(rows), 'earthquake')}, with the 90% interval of the degree at the place."
        caption += f" {len(rows) - len(drawn):,} with no date are not drawn." * (len(drawn) < len(rows))
        across = Axis("Year" if is_by_time else "Earthquake, by its number in events.geojson", holds=(x.min(), x.max()))
        return Chart(place, caption, across, Axis(f"Intensity, {self.model.scale.label}"), list(_series(drawn)))


def _series(rows: pd.DataFrame) -> Iterator[Series]:
    by_data = rows.basis == "data"
    for mapped, label, colour in ((rows[~by_data], "Predicted", _FROM_PREDICTION), (rows[by_data], "Mapped", POINTS)):
        if mapped.intensity.notna().any():
            ends = mapped[["intensity_low", "intensity_high"]].to_numpy().ravel()
            yield Series("intervals", mapped.x.repeat(2), ends, colour=colour)
            yield Series("points", mapped.x, mapped.intensity, label, colour)
    yield Series("points", rows.x, rows.observed, "Observed" * bool(rows.observed.notna().any()), CURVE)


def write_history(pieces: Iterable[pd.DataFrame], folder: Path) -> None:
    with writing(folder / "history.csv") as path, path.open("w", encoding="utf-8-sig", newline="") as file:
        for number, piece in enumerate(pieces):
            file.writelines(list(csv_pieces(piece))[number > 0 :])
