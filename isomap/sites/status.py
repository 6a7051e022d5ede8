"""Why a row is used, or is not."""

from enum import StrEnum


class Status(StrEnum):
    USED = "used"
    NOT_FELT = "not felt"
    FELT = "felt without a degree"
    BOUND = "bound"
    UNCLASSIFIED = "unclassified"
    NO_INTENSITY = "no intensity"
    INSTRUMENT = "instrument"
    EPICENTRE = "epicentre"
    FLAGGED = "flagged"
    COMMENTED_OUT = "commented out"
    DUPLICATE = "in an earlier file"
    OUTLIER = "outlier"
    OTHER_EARTHQUAKE = "of another earthquake"
    UNREADABLE_INTENSITY = "unreadable intensity"
    INTENSITY_OUT_OF_RANGE = "intensity out of range"
    NO_COORDINATES = "no coordinates"
    UNREADABLE_COORDINATES = "unreadable coordinates"
    COORDINATES_OUT_OF_RANGE = "coordinates out of range"
    AT_ZERO = "at 0,0"
    SWAPPED = "swapped coordinates"
    LOST_SIGN = "lost sign"
    TOO_FAR = "too far"
    RAGGED = "fields do not match the header"


# The remark on a row that holds a motion and no degree among reports, where nothing says that it is an instrument.
PRESUMED_INSTRUMENT = "taken for an instrument"

# The statuses of rows that may bound a degree.
BOUNDING = (Status.NOT_FELT, Status.FELT, Status.BOUND)
# The statuses that mark a fault in the input, each with its remedy.
BAD_STATUSES = {
    Status.UNREADABLE_INTENSITY: "Write it as 7, 7.5, VII or VII-VIII, or check --intensity-column",
    Status.INTENSITY_OUT_OF_RANGE: "Correct it, or check --scale and --intensity-column",
    Status.NO_COORDINATES: "Fill them in",
    Status.UNREADABLE_COORDINATES: "Write them as 20.71 or 20°42'36\"E, or check --lon-column and --lat-column",
    Status.COORDINATES_OUT_OF_RANGE: "Correct them, or give --input-crs if they are not degrees",
    Status.AT_ZERO: "Fill in the real coordinates",
    Status.SWAPPED: "Exchange the longitude and the latitude",
    Status.LOST_SIGN: "It would lie among the others with the sign of a coordinate changed",
    Status.TOO_FAR: "Check the coordinates and their signs",
    Status.RAGGED: "Quote any value that holds the separator, or check --delimiter",
}
