"""The ways in which people write an intensity."""

import math
import re
from typing import NamedTuple

from isomap.errors import InputError
from isomap.ingest.cells import number, tidy, words
from isomap.ingest.site_table.bounds import Effect, Inequality, bounds_of_effect, bounds_of_inequality, find_inequality
from isomap.relations.scales import ROMAN, Scale, scale_named
from isomap.sites.status import BAD_STATUSES, Status

# The numbers that the Italian database DBMI15 gives to its descriptive codes.
DBMI_NUMBERS = {"SF": 2.9, "F": 3.9, "HF": 5.1, "SD": 5.6, "D": 6.4, "HD": 8.6}
DBMI_PLACEHOLDERS = (1.8, 0.2)

_PHRASES: dict[Effect | Status, str] = {
    Effect.NOT_FELT: "nf|not felt|non ressenti|non avvertito|no sentido|nao sentido|nicht verspurt|無感"
    "|μη αισθητοσ|δεν εγινε αισθητοσ",
    Effect.FELT: "sf|f|hf|felt|slightly felt|strongly felt|highly felt"
    "|ressenti|avvertito|sentido|verspurt|有感|αισθητοσ",
    Effect.DAMAGE: "sd|d|damage|slight damage|danni|danni lievi|degats|dommages|danos|schaden|βλαβεσ|ζημιεσ",
    Effect.HEAVY_DAMAGE: "hd|heavy damage|severe damage|danni gravi|gravi danni|degats importants|danos graves",
    Status.UNCLASSIFIED: "nc|g|e|ee|w|sw|nr|rs|not classified|unclassified",
    Status.EPICENTRE: "epicenter|epicentre|epicentro|επικεντρο|hypocenter|hypocentre",
}
_CODES = {phrase: meaning for meaning, phrases in _PHRASES.items() for phrase in phrases.split("|")}
_LOOK_ALIKES = str.maketrans("ΙΊΪΧІХİ", "IIIXIXI")
_MONTHS = (
    "jan|ιαν|gen|ene", "feb|φεβ|fev", "mar|μαρ", "apr|απρ|avr|abr", "may|μαι|mag|mai", "jun|ιουν|giu|juin",
    "jul|ιουλ|lug|juil", "aug|αυγ|ago|aou", "sep|σεπ|set", "oct|οκτ|ott", "nov|νοε", "dec|δεκ|dic",
)  # fmt: skip
_JMA_CLASS = re.compile(r"([56]) ?(?:(-|弱|L|LOWER|WEAK)|(\+|強|U|UPPER|STRONG))")
_WIDEST_RANGE = 4
_QUERIED = re.compile(r"([^?]+?) ?(?:\?|\(\?\))")
# isomap's own, in degrees: a queried degree is as unsure as "VII-VIII".
_QUERIED_STD = 0.5
_ALTERNATIVE = re.compile(r"(\w+) ?\((\w+)\)")
_SIGNED = re.compile(r"(\d\d?|[IVX]+) ?[-+]")
_SCALE_OR_DEGREE = re.compile(
    r"\(?(?<![^\W\d])(MMI?|EMS(?:[- ]?9[28])?|MSK(?:[- ]?64)?|MCS|JMA|shindo|震度|intensi\w+|degree|grado|degré)"
    r"(?![^\W\d])[):=]?",
    re.IGNORECASE,
)
_VALUE = r"(?:[IVXΙΧ]+|\d\d?(?:[.,]\d+)?)"
_DEGREE = rf"(?P<degree>{_VALUE}(?: ?[-/] ?{_VALUE}|\+)?)"
_LABEL = r"(?P<label>[^\W\d][^\d()?<>]*?)"
_USUAL_LABEL = (
    r"(?P<label>(?i:(?:very |not |scarcely |largely |slightly |heavily |completely )?"
    r"(?:felt|weak|light|moderate|observed|strong|severe|violent|extreme|damaging|destructive|devastating)))"
)
_LABELLED = [
    re.compile(pattern)
    for pattern in (
        rf"{_DEGREE}\s*[-:.=]\s*{_LABEL}",
        rf"{_DEGREE}\s*\({_LABEL}\)",
        rf"{_LABEL}\s*\({_DEGREE}\)",
        rf"{_DEGREE}\s+{_USUAL_LABEL}",
    )
]
_QUALIFIERS = frozenset(["lower", "upper", "or", "than", "min", "max", "minimum", "maximum", "least", "most"])


class Reading(NamedTuple):
    status: Status
    value: float = math.nan
    half_range: float = 0.0
    from_date: bool = False
    at_least: float = math.nan
    at_most: float = math.nan


def read_intensity(cell: object, scale: Scale) -> Reading:
    """
    >>> from isomap.relations.scales import SCALES
    >>> [read_intensity(text, SCALES["mmi"]).value for text in ("7,5", "vii-viii", "7+", "8-Jul")]
    [7.5, 7.5, 7.5, 7.5]
    """
    text = tidy(cell)
    if not text:
        return Reading(Status.NO_INTENSITY)
    if unqueried := _QUERIED.fullmatch(text):
        reading = read_intensity(unqueried[1], scale)
        return reading._replace(half_range=math.hypot(reading.half_range, _QUERIED_STD))
    if not math.isnan(value := number(text)):
        return _described(Effect.NOT_FELT, scale) if value == 0 < scale.lowest else _degrees(value, value, scale)
    if meaning := _CODES.get(" ".join(words(text))):
        return _described(meaning, scale) if isinstance(meaning, Effect) else Reading(meaning)
    if inequality := find_inequality(text):
        return _bounded(inequality, scale)
    if (bare := _without_label(text)) != text and (reading := read_intensity(bare, scale)).status not in BAD_STATUSES:
        return reading
    return _written_degree(text, scale)


def _without_label(text: str) -> str:
    """The degree in "VIII - Heavily damaging", "Severe (8)" or "MCS VIII"; any other text as it is."""
    if is_jma_only(text):
        return text
    bare = _SCALE_OR_DEGREE.sub("", text).strip() or text
    for pattern in _LABELLED:
        if (found := pattern.fullmatch(bare)) and _is_label(found["label"]):
            return found["degree"]
    return bare


def _is_label(text: str) -> bool:
    """Not the other end of a range, a month, a JMA class or a doubt."""
    pieces = words(text.upper().translate(_LOOK_ALIKES))
    is_month = len(pieces) == 1 and _day_and_month(f"1 {text}") is not None
    has_numeral = any(piece.upper() in ROMAN for piece in pieces)
    return len(text) > 2 and not (is_month or has_numeral or _QUALIFIERS.intersection(pieces))


def _described(effect: Effect, scale: Scale) -> Reading:
    at_least, at_most = bounds_of_effect(effect, scale)
    return Reading(Status.NOT_FELT if effect == Effect.NOT_FELT else Status.FELT, at_least=at_least, at_most=at_most)


def _bounded(inequality: Inequality, scale: Scale) -> Reading:
    end = _written_degree(inequality.degree_text, scale)
    if end.status != Status.USED:
        return end
    at_least, at_most = bounds_of_inequality(inequality, end.value - end.half_range, end.value + end.half_range, scale)
    if math.isnan(at_least) and math.isnan(at_most):
        return Reading(Status.INTENSITY_OUT_OF_RANGE)
    return Reading(Status.BOUND, at_least=at_least, at_most=at_most)


def _written_degree(text: str, scale: Scale) -> Reading:
    written = text.upper().translate(_LOOK_ALIKES).rstrip(".°")
    if scale.has_split_classes and (jma := _JMA_CLASS.fullmatch(written)):
        return Reading(Status.USED, int(jma[1]) + (-0.25 if jma[2] else 0.25))
    if written.endswith("+") and (whole := _degree(written[:-1])).is_integer() and not scale.has_split_classes:
        return _degrees(whole, min(whole + 1, max(whole, scale.highest)), scale)
    if written.endswith("-") and (whole := _degree(written[:-1])).is_integer() and not scale.has_split_classes:
        return _degrees(max(whole - 1, min(whole, scale.lowest)), whole, scale)
    if (pair := _ALTERNATIVE.fullmatch(written)) and abs(_degree(pair[1]) - _degree(pair[2])) == 1:
        written = f"{pair[1]}-{pair[2]}"
    ends = [_degree(end) for end in re.split(r"[-/÷~]| TO | OR ", written)]
    if len(ends) <= 2 and not any(map(math.isnan, ends)) and max(ends) - min(ends) <= _WIDEST_RANGE:
        return _degrees(min(ends), max(ends), scale)
    if (date := _day_and_month(text)) and abs(date[0] - date[1]) == 1:
        return _degrees(min(date), max(date), scale)._replace(from_date=True)
    return Reading(Status.UNREADABLE_INTENSITY)


def require_intensity(text: object, scale: str) -> float:
    reading = read_intensity(text, scale_named(scale))
    if reading.status != Status.USED:
        raise InputError(
            f"{text!r} is no degree of {scale_named(scale).label} ({reading.status}). Write it as 7 or VII-VIII."
        )
    return reading.value


def is_jma_only(cell: object) -> bool:
    """Whether the text is a JMA class that means nothing on a twelve-degree scale."""
    jma = _JMA_CLASS.fullmatch(tidy(cell).upper())
    return jma is not None and jma[3] != "+"


def signed_degree(cell: object) -> float:
    """The degree in "4+" or "V-"; NaN for any other text."""
    found = _SIGNED.fullmatch(tidy(cell).upper())
    return _degree(found[1]) if found else math.nan


def looks_like_date(cell: object) -> bool:
    return _day_and_month(tidy(cell)) is not None or 30_000 < number(cell) < 60_000


def _degree(text: str) -> float:
    text = text.strip()
    return float(ROMAN.index(text) + 1) if text in ROMAN else number(text)


def _degrees(low: float, high: float, scale: Scale) -> Reading:
    if low < scale.lowest or high > scale.highest:
        return Reading(Status.INTENSITY_OUT_OF_RANGE)
    return Reading(Status.USED, (low + high) / 2, (high - low) / 2)


def _day_and_month(text: str) -> tuple[int, int] | None:
    """In either order: a range such as 7-8 survives in its date whichever way the spreadsheet read it."""
    if numeric := re.fullmatch(r"\d{4}[-/](\d\d?)[-/](\d\d?)([ T]00:00.*)?", text) or re.fullmatch(
        r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})( 0?0:00.*)?", text
    ):
        return int(numeric[1]), int(numeric[2])
    pieces = words(text)
    days = [int(piece) for piece in pieces if piece.isascii() and piece.isdigit() and len(piece) < 3]
    months = [n for n, names in enumerate(_MONTHS, 1) for piece in pieces if re.match(names, piece)]
    return (days[0], months[0]) if days and len(months) == 1 and len(pieces) <= 3 else None
