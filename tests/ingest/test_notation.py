import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from isomap.ingest.coordinates import read_degrees, read_projected
from isomap.ingest.site_table.notation import read_intensity
from isomap.relations.scales import SCALES

MMI, JMA = SCALES["mmi"], SCALES["jma"]
NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
SPELLINGS = st.sampled_from(
    [
        str,
        lambda n: NUMERALS[n - 1],
        lambda n: NUMERALS[n - 1].lower(),
        lambda n: NUMERALS[n - 1].replace("I", "Ι").replace("X", "Χ"),
        lambda n: chr(0x215F + n),
    ]
)
PADDING = st.sampled_from(["", " ", "\u00a0", "\t"])


@given(st.integers(1, 12), SPELLINGS, PADDING)
def test_a_degree_in_any_spelling(degree, spell, pad):
    assert read_intensity(pad + spell(degree) + pad, MMI)[:3] == ("used", degree, 0)


@given(st.integers(1, 11), SPELLINGS, st.sampled_from(["-", "–", "/", " - ", " to ", "÷"]))
def test_a_range_is_its_middle_with_half_its_width(low, spell, joint):
    assert read_intensity(spell(low) + joint + spell(low + 1), MMI)[:3] == ("used", low + 0.5, 0.5)
    assert read_intensity(spell(low) + "+", MMI).value == low + 0.5


@given(st.text(max_size=12), st.sampled_from(list(SCALES.values())))
def test_any_text_gets_a_status_and_never_an_impossible_value(text, scale):
    reading = read_intensity(text, scale)
    assert scale.lowest <= reading.value <= scale.highest if reading.status == "used" else math.isnan(reading.value)


@pytest.mark.parametrize(
    "cell",
    [7.5, "7,5", "08-Jul", "7-Aug", "Jul-08", "8-Ιουλ", "07/08/2024", "2024-07-08", datetime.datetime(2024, 8, 7)],
)
def test_seven_and_a_half_even_as_a_date(cell):
    assert read_intensity(cell, MMI).value == 7.5


@pytest.mark.parametrize(
    ("status", "cells"),
    [
        ("not felt", ["NF", "nf", "Not felt", 0, "non ressenti"]),
        ("felt without a degree", ["F", "HF", "SD", "D", "HD", "felt"]),
        ("unclassified", ["NC", "G", "E", "EE", "W", "SW", "NR", "RS"]),
        ("no intensity", ["", " ", None, math.nan, "null", "n/a"]),
        ("intensity out of range", [13, -3, 0.5, "12-13", 45511]),
        ("unreadable intensity", ["IIII", "XIII", ">", "7--", "1-12", "7-8-9", "3-Dec", "inf", "1_0", True]),
    ],
)
def test_what_is_no_degree(status, cells):
    assert [read_intensity(cell, MMI).status for cell in cells] == [status] * len(cells)


def test_jma_classes_depend_on_the_scale():
    classes = ["0", "4", "5-", "5弱", "５強", "5+", "6L", "6 upper", "7"]
    assert [read_intensity(text, JMA).value for text in classes] == [0, 4, 4.75, 4.75, 5.25, 5.25, 5.75, 6.25, 7]
    assert read_intensity("5+", MMI).value == 5.5


@given(
    st.integers(0, 89),
    st.integers(0, 59),
    st.integers(0, 599),
    st.sampled_from([("lat", "N", 1), ("lat", "S", -1), ("lon", "E", 1), ("lon", "W", -1), ("lon", "O", -1)]),
    st.sampled_from(
        ["{d}°{m}'{s}\"{h}", "{h} {d}° {m}′ {s}″", "{d} {m} {s} {h}", "{sign}{d}:{m}:{s}", "{d}º{m}’{s}'' {h}"]
    ),
    st.sampled_from(".,"),
)
def test_degrees_minutes_and_seconds(degrees, minutes, tenths, side, layout, mark):
    axis, letter, sign = side
    text = layout.format(d=degrees, m=minutes, s=f"{tenths // 10}{mark}{tenths % 10}", h=letter, sign="-" * (sign < 0))
    assert read_degrees(text, axis) == pytest.approx(sign * (degrees + minutes / 60 + tenths / 36000))


@given(st.floats(-180, 180), st.sampled_from(["{!r}", "{:.17e}", " {!r} ", "'{!r}", '="{!r}"']))
def test_decimal_degrees_lose_nothing(value, layout):
    assert read_degrees(layout.format(value), "lon") == value
    assert read_degrees(layout.format(value).replace(".", ",").replace("-", "−"), "lon") == value


@pytest.mark.parametrize("text", ["38 61", "38.5 30", "38.5E", "-38N", "N38S", "38.1.2", "north", "38,5Ν"])
def test_a_doubtful_latitude_is_not_guessed(text):
    assert math.isnan(read_degrees(text, "lat"))


@pytest.mark.parametrize("text", ["4280000.5", "4,280,000.5", "4.280.000,5", "4 280 000,5", "4'280'000.5"])
def test_grouped_northings(text):
    assert read_projected(text) == 4280000.5
