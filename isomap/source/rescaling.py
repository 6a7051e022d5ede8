"""A scenario on another scale than its equation's."""

from dataclasses import replace

import numpy as np

from isomap.arrays import Floats
from isomap.errors import warn
from isomap.relations.scales import conversion_note, equivalent, scale_named
from isomap.source.members import EnsembleMember
from isomap.source.scenario import Scenario


def scenario_on_scale(model: Scenario, scale: str, equivalence: str) -> Scenario:
    """Each member is converted, so that the spread, the percentiles and the probabilities follow."""
    source, target = model.scale, scale_named(scale)
    if source == target:
        return model
    warn(f"{conversion_note(source, target, equivalence)}.")

    def converted(member: EnsembleMember) -> EnsembleMember:
        def predict(points_km: Floats) -> Floats:
            intensity, sigma = member.predict(points_km)
            middle = source.clip(intensity)
            low, middle, high = equivalent([middle - sigma, middle, middle + sigma], source, target, equivalence)
            return np.array([middle, (high - low) / 2])

        return replace(member, predict=predict)

    return replace(model, scale=target, members=tuple(map(converted, model.members)))
