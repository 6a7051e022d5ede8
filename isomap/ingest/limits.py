"""The most that isomap will read. Each limit lies far above real use and is checked before the work."""

from isomap.errors import InputError

LIMITS = {
    "bytes": 500_000_000,
    "unzipped bytes": 1_000_000_000,
    "zipped files": 10_000,
    "rows": 5_000_000,
    "columns": 2_000,
    "cells": 100_000_000,
    "levels of nesting": 100,
}


def enforce(quantity: str, count: int) -> None:
    if count > LIMITS[quantity]:
        raise InputError(
            f"it is over the limit of {LIMITS[quantity]:,} {quantity}. Check that it is the right file, or split it."
        )
