"""What releases up to 0.3.0 showed of the default method's insides, in terms of the one model that it now is."""

import numpy as np

from isomap.geo.plane import circle
from isomap.intensity.decay import decay_terms
from isomap.intensity.inference import Posterior
from isomap.intensity.model import PRIORS

# The decay is described by the law that passes through the trend at these distances.
_DESCRIBED_AT_KM = np.array([10.0, 50.0, 150.0])
_NO_LONGER_FITTED = ("stretch_cos", "stretch_sin", "field_growth", "site_growth", "ellipse_cos", "ellipse_sin")


class ReleasedNames:
    """Attributes of the model that `fit` returns."""

    posterior: Posterior
    shares = (1.0,)
    published = None
    scenario = None

    @property
    def members(self) -> tuple[Posterior]:
        return (self.posterior,)

    @property
    def bias_std(self) -> float:
        """Already part of the field's deviation."""
        return float(np.sqrt(self.posterior.model.unseen_variance(self.posterior.data)))


def released_parameters(posterior: Posterior) -> dict[str, float]:
    """Keys of `parameters`, and so of run.json."""
    model, data = posterior.model, posterior.data
    level = [posterior.trend(model.pole + circle(km, 12))[:, 0].mean() for km in _DESCRIBED_AT_KM]
    terms = decay_terms(np.hypot(_DESCRIBED_AT_KM, model.depth_km), _DESCRIBED_AT_KM[0])
    _, spreading, absorption = np.linalg.solve(np.column_stack([np.ones(3), *terms]), level)
    typical_km = np.median(model.distance_km(data.points if len(data) else model.pole[None]))
    is_flat = len(np.unique(data.intensity)) == 1
    return {
        "trend_share": 1.0,
        **dict.fromkeys(("published_share", "scenario_share"), float(posterior.sources.has_magnitude)),
        "spreading_per_decade": float(spreading),
        "absorption_per_km": float(absorption),
        "regional_km": float(PRIORS.regional_length * typical_km),
        "uncertainty_factor": model.site_std / PRIORS.site_std,
        **dict.fromkeys(_NO_LONGER_FITTED, 0.0),
        **({"instrument_std": model.field_scale * PRIORS.recording_std} if data.instrumental.any() else {}),
        **({"constant": float(data.intensity[0])} if is_flat else {}),
    }
