"""Magnitudes from catalogues and bulletins."""

from dataclasses import dataclass

import pandas as pd

from isomap.errors import about
from isomap.ingest.catalogues import Catalogue, read_bulletin
from isomap.ingest.named_table import TableSource, label_of
from isomap.source.magnitudes import estimate_magnitudes, fit_pairs, fit_to_intensity
from isomap.source.regression import Line


@dataclass(frozen=True)
class MagnitudeIntensity(Line):
    """magnitude = slope * maximum intensity + offset, on the scales of the catalogue that it was fitted to."""

    def estimate(self, events: TableSource) -> pd.DataFrame:
        """The table of events with `magnitude_low`, `magnitude_high` and `magnitude_estimate` added.

        Args:
            events: A file or data frame with the column max_intensity, in degrees such as 9 or IX-X.
        """
        with about(label_of(events)):
            catalogue = Catalogue(events)
            return catalogue.cells.assign(**estimate_magnitudes(self, catalogue.intensity_ranges()))


def fit_magnitude_intensity(catalogue: TableSource) -> MagnitudeIntensity:
    """Fit magnitude to maximum intensity, as Fokaefs and Papadopoulos 2004 do.

    Args:
        catalogue: A file or data frame with the columns max_intensity (or Imax, Im, I0), in degrees, and
            magnitude (or Ms, Mw, ML).

    Returns:
        The line, whose `estimate` gives the magnitudes of other earthquakes.

    >>> known = pd.DataFrame({"max_intensity": ["VI", "VIII", "X"], "magnitude": [5.0, 6.0, 7.0]})
    >>> fit_magnitude_intensity(known).estimate(pd.DataFrame({"max_intensity": ["IX"]})).magnitude_estimate.item()
    6.5
    """
    with about(label_of(catalogue)):
        events = Catalogue(catalogue)
        return MagnitudeIntensity(**vars(fit_to_intensity(events.intensity_ranges().mean(axis=0), events.magnitudes())))


def fit_agency_relations(bulletin: TableSource, more_than: int = 20) -> pd.DataFrame:
    """Fit y = slope x + offset between the magnitudes of different agencies, as Arapis 2007 does.

    Args:
        bulletin: A file or data frame with a row for each report: event, agency, type and magnitude.
        more_than: Two kinds of magnitude are fitted if they share more than this many events.

    Returns:
        A row for each pair, with the ordinary and the orthogonal line. x is the commoner kind.

    >>> reports = [(n, agency, "ML", 4 + n / 10 + shift) for n in range(5) for agency, shift in (("A", 0), ("B", 0.3))]
    >>> bulletin = pd.DataFrame(reports, columns=["event", "agency", "type", "magnitude"])
    >>> fit_agency_relations(bulletin, more_than=3)[["x", "y", "slope", "offset"]].round(2)
          x     y  slope  offset
    0  ML A  ML B    1.0     0.3
    """
    with about(label_of(bulletin)):
        return fit_pairs(read_bulletin(bulletin), more_than)
