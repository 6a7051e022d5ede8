"""The model in words, for the Methods paragraph of one map."""

from isomap.errors import listed
from isomap.intensity import Survey
from isomap.intensity.inference import Posterior
from isomap.intensity.mean import AUTO, SHALLOWEST_KM, Equation
from isomap.intensity.model import PRIORS
from isomap.relations.scales import SCALES, conversion_note
from isomap.relations.setting import LARGEST_TESTED_STABLE_MAGNITUDE, shares_in_words

# In degrees. A smaller allowance for selection is not worth a sentence.
_LEAST_MENTIONED = 0.01


def equation_in_words(equation: Equation) -> str:
    """Whole sentences."""
    sentences = [f"The intensity prediction equation was {equation.name} ({equation.citation})"]
    sentences[0] += f", for {shares_in_words(equation.shares)} earthquakes." if equation.model == AUTO else "."
    if equation.model == AUTO and (equation.origin.depth_km or 0) < SHALLOWEST_KM:
        sentences.append(f"It was evaluated at a depth of {SHALLOWEST_KM:g} km, the least that is allowed.")
    if equation.caveat:
        sentences.append(f"It is untested above M {LARGEST_TESTED_STABLE_MAGNITUDE:g}.")
    if (own := SCALES[equation.leading.scale]) != equation.scale:
        sentences.append(f"Its {conversion_note(own, equation.scale, equation.equivalence)}.")
    return " ".join(sentences)


def model_in_words(posterior: Posterior, survey: Survey | None) -> str:
    model, data = posterior.model, posterior.data
    if not len(data):
        return f"No datum constrained the field, so it is a prediction. {equation_in_words(posterior.sources.equation)}"
    sentences = [
        "The field is the posterior mean of a Gaussian process: an intensity prediction equation, plus a level, a "
        "regional field that is stationary in the logarithm of distance and in direction from the source, a local "
        f"field with a correlation length of {PRIORS.local_km:g} km, and an independent error at each site.",
        equation_in_words(posterior.sources.equation),
        _source_in_words(posterior),
        "The standard deviations of the two fields and the site error were estimated as "
        f"{model.regional_std:.2f}, {model.local_std:.2f} and {model.site_std:.2f} degree.",
        "Data far from what the others predict were weighted down.",
    ]
    if data.instrumental.any():
        sentences.append(
            "Recordings entered as the intensity that their peak motions imply, with an unknown offset in common."
        )
    if data.is_stand_in.any():
        sentences.append(
            "Reports that only bound a degree entered by Laplace's approximation, where the field missed them."
        )
    if (data.rows < 0).any():
        sentences.append(f"Most reports were first gathered into {(data.rows < 0).sum():,} small cells.")
    if (shift := model.selection * model.selection_shift * data.is_report.any()) >= _LEAST_MENTIONED:
        reason = "Only damaged places were recorded" if survey else "Perhaps only damaged places were recorded"
        sentences.append(f"{reason}, so the reports were taken to stand {shift:.2f} degree above the field.")
    return " ".join(sentences)


def _source_in_words(posterior: Posterior) -> str:
    sources = posterior.sources
    origin = sources.equation.origin
    given = [f"an epicentre at {origin.lon:.3f}, {origin.lat:.3f}"] * (not sources.epicentre_scale_km)
    given += [f"a magnitude of {origin.magnitude:g}"] * sources.has_magnitude
    given += ["a known rupture"] * (origin.rupture is not None)
    unknown = ["the epicentre"] * bool(sources.epicentre_scale_km)
    unknown += ["the error of that magnitude" if sources.has_magnitude else "the magnitude"]
    unknown += ["the direction of the rupture"] * (origin.rupture is None)
    return (
        f"The source was taken to have {listed([*given, f'a depth of {origin.depth_km:g} km'])}; "
        f"{listed(unknown)} {'were' if len(unknown) > 1 else 'was'} integrated out over {len(sources.magnitudes)} "
        "possible sources, weighted by their marginal likelihood."
    )
