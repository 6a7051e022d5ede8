"""A colour for each degree, and those of the ground."""

SEA = "#e4eef5"
LAND = "#f1efe9"
INK = "#222222"
COAST = "#33475b"
BORDER = "#8a5a83"
UNUSED = "#777777"
GROSS_ERROR_COLOUR = "#ff2bd6"
CONTOUR_COLOUR = "#0b3d91"
DRAWN_COLOUR = "#1530b8"
# The opacity of the sea's colour over the zones.
SEA_VEIL = 0.5
# The opacity of white over what is extrapolated.
FADE = 0.3
# The opacities of black in the deepest shade of the relief, and of white in its fullest light.
# With more, some degree's colour would be nearer to its neighbour's than to its own.
SHADE = 0.1
LIGHT = 0.05
PALETTES = {
    # ShakeMap's colours for I to X, carried on to XII.
    "shakemap": "#ffffff #bfccff #a0e6ff #80ffff #7aff93 #ffff00 #ffc800 #ff9100 #ff0000 #c80000 #800020 #400030",
    # Matplotlib's magma: lightness falls at every step, so the order survives colour blindness and grey print.
    "colour-blind": "#ffffff #fcfdbf #fed395 #fea772 #f9795d #e75263 #c43c75 #9e2f7f #782281 #52137c #2a115c #0b0924",
}
# The degree whose colour each JMA class takes, so that strong shaking looks strong.
_JMA_LOOKS_LIKE = (1, 2, 3, 4, 5, 7, 9, 11)


def colour_of(degree: int, scale: str, palette: str) -> str:
    return PALETTES[palette].split()[(_JMA_LOOKS_LIKE[degree] if scale == "jma" else degree) - 1]
