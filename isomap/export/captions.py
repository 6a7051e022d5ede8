"""The words round a map: what it shows, whose data it uses, and nothing of the user's folders."""

from collections.abc import Callable

import pandas as pd

from isomap.errors import counted, listed
from isomap.export.content import MapContent
from isomap.export.marks import ROWS, is_drawn
from isomap.platforms import quoted
from isomap.relations.setting import region_in_words, shares_in_words
from isomap.sites.columns import EVIDENCE, GROSS_ERROR, REPORTS, EvidenceKind
from isomap.sites.status import Status


def caption(result: MapContent) -> str:
    """What the map shows and how it was made, in one line."""
    facts = result.own_caption or _of_one_earthquake(result)
    return " · ".join([*facts, *result.facts, f"{result.field.attrs['resolution_km']:g} km cells"])


def _of_one_earthquake(result: MapContent) -> list[str]:
    model = result.model
    facts = [_quantity(result)]
    if (origin := model.origin) and origin.magnitude is not None:
        facts.append(f"M {round(origin.magnitude, 1 if result.source_is_estimated else 2)}")
    if model.is_observed and model.is_predicted and result.sites is not None:
        bounds = f" and {evidence_counted(result.sites)}" if (result.sites[EVIDENCE] != "").any() else ""
        facts.append(f"PREDICTED from the source{bounds}, with no observed degree")
    elif model.is_observed and result.sites is not None:
        method = "interpolation" if is_drawn(result.sites).any() else model.name.removeprefix("instrumental ")
        facts.append(f"{method} of {evidence_counted(result.sites)}")
    else:
        members, setting = model.parameters.get("members", 1), shares_in_words(model.parameters.get("settings", {}))
        kind = "synthetic field of the inverted source" if result.source_is_estimated else f"{setting} scenario"
        facts.append(f"{kind.strip()}, by {model.name}" + (f", mean of {members} sources" if members > 1 else ""))
    if model.is_observed and "equation" in model.parameters:
        facts.append(f"{shares_in_words(model.parameters['settings'])}, by {model.parameters['equation']}")
    if result.unobserved_degrees:
        facts.append(f"{listed([degree.label for degree in result.unobserved_degrees])} extrapolated")
    return [*facts, *model.remarks]


def _quantity(result: MapContent) -> str:
    label = result.model.scale.label
    if result.model.is_instrumental:
        return f"Instrumental {label} intensity"
    from_sites = result.sites is not None and (result.model.is_observed or result.source_is_estimated)
    files = result.sites.attrs.get("inputs", []) if from_sites and result.sites is not None else []
    assumed = any(file["scale_source"] == "assumed" for file in files)
    return f"{label} intensity" + " (scale assumed)" * assumed


def evidence_counted(sites: pd.DataFrame) -> str:
    """
    >>> evidence_counted(pd.DataFrame({"evidence": ["degree", "degree", "upper bound", "recording", ""]}))
    '2 sites, 1 bound and 1 instrument'
    """
    gave = sites[EVIDENCE] if EVIDENCE in sites else sites.status.map({Status.USED: EvidenceKind.DEGREE})
    with_degree = (gave == EvidenceKind.DEGREE).fillna(False) & ~is_drawn(sites)
    counts = {
        "cell" if REPORTS in sites else "site": with_degree.sum(),
        "drawn isoseismal": is_drawn(sites).sum(),
        "bound": gave.isin([EvidenceKind.UPPER_BOUND, EvidenceKind.LOWER_BOUND]).sum(),
        "instrument": (gave == EvidenceKind.RECORDING).sum(),
    }
    phrases = [counted(count, noun) for noun, count in counts.items() if count] or ["no sites"]
    if REPORTS in sites and with_degree.any():
        phrases[0] = f"{counted(int(sites[REPORTS][with_degree].sum()), 'report')} in {phrases[0]}"
    return listed(phrases)


def methods_paragraph(result: MapContent) -> str:
    """How this very map was made, in words that could stand in a paper."""
    model, sites, field = result.model, result.sites, result.field
    sentences = [f"{model.scale.label} intensity was mapped with {field.attrs['source']}"]
    is_from_sites = sites is not None and (model.is_observed or result.source_is_estimated)
    sentences[0] += f", from {evidence_counted(sites)}." if is_from_sites else "."
    if sites is not None and GROSS_ERROR in sites:
        is_left_out = (sites[GROSS_ERROR].fillna("") != "") & (sites[EVIDENCE] == "")
        if count := int(is_left_out.sum()):
            sentences.append(
                f"Screening beforehand removed {counted(count, 'row')} that the others contradict grossly."
            )
    sentences += [
        f"The tectonic region was taken to be {region_in_words(model.placed_source)}.",
        model.in_words,
        f"The field was evaluated on cells of {field.attrs['resolution_km']:g} km, and zone N is where it lies from "
        "N - 0.5 up to N + 0.5.",
        f"Ground motion: {result.motions.method}",
    ]
    return " ".join(sentences)


def thinning_note(result: MapContent) -> str:
    shown = result.shown_sites
    if not result.is_thinned or shown is None:
        return ""
    return f"{len(shown):,} marks stand for {shown[ROWS].sum():,} rows, each the median of a small cell."


def credit_line(result: MapContent) -> str:
    sources = ["Coast and borders: GSHHG" if result.borders else "Coast: GSHHG"]
    sources += ["Towns: GeoNames (CC BY)"] * (result.towns is not None)
    motion = f"PGA and PGV: {without_folders(result.motions.credit, result)}"
    data = [f"Data: {', '.join(result.credits)}"] * bool(result.credits)
    return " · ".join([*data, motion, *sources, result.field.attrs["source"]])


def without_folders(text: str, result: MapContent, spelt: Callable[[str], str] = str) -> str:
    """With each of the job's inputs called by its bare name."""
    for path, name in result.bare_names.items() if "/" in text or "\\" in text else ():
        text = text.replace(spelt(path), spelt(name))
    return text


def command_without_folders(result: MapContent) -> str:
    return without_folders(result.command, result, quoted)
