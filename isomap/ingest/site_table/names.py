"""What a column's name says that it holds, in English, Greek, Italian, French and Spanish."""

import re
from collections.abc import Sequence
from functools import lru_cache

from isomap.ingest.cells import words
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.motion_headings import motion_column
from isomap.ingest.table import HeaderScore
from isomap.relations.scales import SCALE_ALIASES

# For each role, tiers of names from the surest down. Names are compared without case, accents or spaces.
_NAMES = {
    "lon": ("lon long lng longitude longitudine longitud μηκοσ γμ λ mmilo stlo", "x xcoord easting east est este χ"),
    "lat": ("lat latitude latitudine latitud πλατοσ γπ φ mmila stla", "y ycoord northing north nord norte ψ υ"),
    "intensity": (
        "icorr",
        "intensity intensities intensita intensite intensidad ενταση εντασεισ int cdi iobs is 震度",
        "iraw intensityfine ifact i degree degre grado βαθμοσ class classe mercalli",
    ),
    "uncertainty": ("uncertainty sigma stddev std sd stdev standarddeviation incertezza incertitude αβεβαιοτητα",),
    "responses": ("nresp nresps numresp nresponses nreports",),
    "quality": ("qiobs quality qualite qualita calidad ποιοτητα",),
    "flag": ("suspect flag flagged",),
    "kind": ("stationtype",),
    "network": ("netid network",),
    "code": ("stationid stationcode sta stacode code codice codigo",),
    "channel": ("channel channelcode chan cha component comp orientation componente composante",),
    "vs30": ("vs30 vs30ms vs30mps vs30msec",),
    "scale": ("scale scala echelle escala κλιμακα",),
    "event": (
        "evid eventid eqid earthquakeid idevent numevt",
        "event earthquake evento seisme sismo terremoto σεισμοσ",
    ),
    "name": (
        "name placename place locality localita localite localidad lugar nome nom nombre ονομα τοποθεσια οικισμοσ",
        "town village city commune comune municipio site station τοποσ χωριο πολη location",
    ),
    "wkt": ("wkt geometry geom",),
}
_ROLE_OF = {
    name: (role, tier) for role, tiers in _NAMES.items() for tier, names in enumerate(tiers) for name in names.split()
}
_OF_THE_SITE = frozenset(
    ["site", "station", "st", "obs", "observed", "loc", "locality", "place", "point", "idp", "mdp"]
)
_FILLERS = _OF_THE_SITE | frozenset(
    [
        "deg",
        "degrees",
        "degres",
        "gradi",
        "grados",
        "μοιρεσ",
        "dd",
        "dms",
        "decimal",
        "dec",
        "wgs",
        "wgs84",
        "84",
        "98",
        "64",
        "56",
        "geographic",
        "γεωγραφικο",
        "γεωγρ",
        "γεωγ",
        "γ",
        "coord",
        "coordinate",
        "utm",
        "m",
        "value",
        "valore",
        "valeur",
        "valor",
        "macroseismic",
        "macrosismica",
        "macrosismique",
        "μακροσεισμικη",
        "of",
        "de",
        "la",
        "del",
        "in",
        "local",
        "locale",
        "reported",
        "modified",
    ]
)
# Words beside "intensity" that leave it a site's observed one, unlike epicentral, maximum or predicted.
_STILL_OBSERVED = frozenset(
    [
        "assigned",
        "assessed",
        "estimated",
        "estimate",
        "final",
        "corrected",
        "community",
        "mean",
        "average",
        "median",
        "felt",
        "seismic",
        "mercalli",
        "class",
        "degree",
        "level",
        "roman",
        "osservata",
        "observee",
        "observada",
        "assegnata",
        "sismica",
        "sismique",
        "σεισμικη",
    ]
)
_HEMISPHERE_WORDS = {
    "lon": {"e": 1, "east": 1, "w": -1, "west": -1, "o": -1, "ouest": -1, "ovest": -1, "oeste": -1},
    "lat": {"n": 1, "north": 1, "s": -1, "south": -1, "sud": -1, "sur": -1},
}
_DIRECTIONS = frozenset(word for names in _HEMISPHERE_WORDS.values() for word in names)
_INTENSITY_WORDS = frozenset(name for name, (role, _) in _ROLE_OF.items() if role == "intensity")

# DBMI15 writes MDPlat and MDPint for a macroseismic data point's.
_DATA_POINT = re.compile(r"^([MI]DP)(?=[a-z])", re.IGNORECASE)
_RESPONSE = "resp|response|report|questionnaire|testimony|observation"
_RESPONSES = (
    "responses|reports|questionnaires|testimonies|respondents|risposte|questionari|segnalazioni|reponses|temoignages"
    "|respuestas|reportes|cuestionarios|respostas|antworten|meldungen|απαντησεισ|απαντησεων|αναφορεσ|αναφορων"
)
_COUNT = "n|no|nr|nb|num|number|count|total|numero|nombre|anzahl|αριθμοσ"
_RESPONSE_COUNT = re.compile(
    rf"(({_COUNT}) ?)?({_RESPONSES})( ?({_COUNT}))?|({_RESPONSE}) ?count|(n|nb|num) (resp|response|observations)"
)
_EVENT = (
    "event|evento|evenement|evt|ev|eq|quake|earthquake|shock|sisma|sismo|seisme|terremoto|beben|erdbeben|ereignis"
    "|σεισμο[συ]"
)
_NAME = "id|code|codice|codigo|key|name|nome|nom|nombre|no|nr|num|number|numero|κωδικοσ|ονομα"
_EVENT_NAME = re.compile(rf"({_EVENT})({_NAME})|({_NAME})({_EVENT})")
_OF_DAMAGE = re.compile(r"damages?|effects?|shaking|dann[oi]|effetti|degats|dommages|effets|danos?|efectos|βλαβ(η|εσ)")
_NOT_OBSERVED = re.compile(
    r"0|i[o0]|i?max.*|mass.*|min|epi.*|pred.*|prev.*|calc.*|comput.*|model.*|sim.*|theor.*|teor.*|expected|instr.*"
    r"|strum.*|conv.*|from|pg[av]|arias|res(id.*)?|diff.*|err.*|sig.*|unc.*|std.*|count|rank|id"
)


@lru_cache(maxsize=4096)
def role_of(name: str) -> tuple[str, float] | None:
    """The role, and a rank that is lower for a surer name. An epicentre's columns have no role.

    >>> role_of("Γεωγραφικό μήκος"), role_of("MMI_VALUE"), role_of("epi_lat")
    (('lon', 0), ('intensity', 1), None)
    """
    written = words(_DATA_POINT.sub(r"\1 ", re.sub(r" \(\d+\)$", "", name)))
    if _counts_responses(written):
        return "responses", 0
    essential = [word for word in written if word not in _FILLERS]
    unscaled = [word for word in essential if _scale_word(word) is None]
    undirected = [word for word in essential if word not in _DIRECTIONS]
    for reading in (written, essential, undirected):
        if (found := _ROLE_OF.get("".join(reading))) and (reading is not undirected or found[0] != "channel"):
            return found[0], found[1] - (0.5 if _OF_THE_SITE.intersection(written) and reading != written else 0)
    if len(unscaled) < len(essential) and set(unscaled) <= _INTENSITY_WORDS | {"scale"}:
        return "intensity", 1
    # A property of the intensity, as in MMI_STDDEV or intensity_flag.
    found = _ROLE_OF.get("".join(word for word in unscaled if word not in _INTENSITY_WORDS))
    if found and found[0] in ("uncertainty", "flag", "quality", "scale"):
        return found[0], -1
    qualifiers = {word for word in unscaled if not word.startswith(("intensi", "ενταση"))}
    return ("intensity", 3) if len(qualifiers) < len(unscaled) and qualifiers <= _STILL_OBSERVED else None


def _counts_responses(written: list[str]) -> bool:
    """As "responses", "No. of reports" and "response_count" do. "Report no." is a name."""
    text = " ".join(word for word in written if word not in ("of", "de", "di", "der"))
    return bool(_RESPONSE_COUNT.fullmatch(text))


def is_like_an_event(name: str) -> bool:
    """Whether a heading joins a word for an earthquake to one for a name, as evento_id does."""
    return bool(_EVENT_NAME.fullmatch("".join(word for word in words(name) if word not in _FILLERS)))


def is_of_damage(name: str) -> bool:
    """Whether a heading speaks of damage or effects, which some tables give as degrees."""
    return bool(_OF_DAMAGE.fullmatch("".join(word for word in words(name) if word not in _FILLERS)))


def lack_of_coordinates(heading: str) -> str:
    """For a table that only names its places, under this heading."""
    return (
        f"it has the names of places, in {heading[:40]!r}, and no coordinates. isomap does not look names up. Add "
        "the columns lon and lat, in degrees, from a gazetteer such as GeoNames or the geocoder of a GIS."
    )


def is_of_no_observation(name: str) -> bool:
    """Whether a heading speaks of an epicentral, computed or other intensity that no one reported at the site."""
    return any(_NOT_OBSERVED.fullmatch(word) for word in words(name))


def is_of_the_intensity(name: str) -> bool:
    """Whether a heading such as intensity_flag speaks of the intensity, and not of the whole row."""
    return any(word.startswith(("intensi", "ενταση")) or (len(word) > 2 and _scale_word(word)) for word in words(name))


def _scale_word(word: str) -> str | None:
    return SCALE_ALIASES.get(word) or SCALE_ALIASES.get(word.removeprefix("i"))


def scale_in(name: str) -> str | None:
    """The scale that a column's name states, as in `I_MCS`."""
    return "jma" if "震度" in name else next(filter(None, map(_scale_word, words(name))), None)


def hemisphere_in(name: str, axis: str) -> int:
    """-1 for a heading such as `Lon (°W)`."""
    signs = {_HEMISPHERE_WORDS[axis][word] for word in words(name) if word in _HEMISPHERE_WORDS[axis]}
    return -1 if signs == {-1} else 1


def site_header_score(options: ReadOptions) -> HeaderScore:
    given = {name.strip().casefold(): role for role, name in options.columns.items() if not name.isdigit()}

    def score(names: Sequence[str]) -> int:
        roles = {given.get(name.strip().casefold()) or (role_of(name[:200]) or [""])[0] for name in names}
        if any(motion_column(name[:200]) for name in names):
            roles.add("intensity")
        return len(({"lon", "lat", *roles} if "wkt" in roles else roles) & {"lon", "lat", "intensity"})

    return score
