"""The words that say how a combined map was made, for its tags, legend and report."""

from typing import Any

from isomap.motion.estimate import Expectation

_ESTIMATE = "The source was estimated: M {magnitude:.1f} ± {magnitude_std:.1f} at {lon:.2f}, {lat:.2f}."


def tags_of(expectation: Expectation, *, is_estimated: bool, has_reports: bool, instruments: int) -> dict[str, Any]:
    published, conversion = expectation.published, expectation.reports.conversion
    parts, references = list(published.models), [model.citation for model in published.models.values()]
    sentences = [f"The larger horizontal component, from {' and '.join(parts)}."]
    if is_estimated:
        sentences.append(_ESTIMATE.format(**published.parameters))
    if has_reports:
        parts.append("intensities")
        references.append(conversion.relation.citation)
        sentences.append(f"The motion is drawn towards the intensity, converted by {conversion.relation.name}.")
        sentences += conversion.scale_caveats
    if instruments:
        parts.append(f"{instruments:,} instrument{'s' * (instruments > 1)}")
        sentences.append(f"Level and decay are fitted to {parts[-1]}, whose residuals are kriged.")
    sentences.append(str(expectation.ground))
    sentences += [model.range_note for model in published.models.values() if model.range_note]
    return {
        "ground_motion": "combined",
        "relation": f"combined model ({', '.join(parts)})",
        "references": "; ".join(references),
        "comment": " ".join(sentences),
        "vs30": expectation.ground.uniform,
    }
