"""A small pipeline of synthetic events."""

import pandas as pd

from tests.support import synthetic_rows, table_km

TOML = """format_version = 1
output = "out"
[defaults]
pictures = false
resolution = 5
[[map]]
sites = "events.csv"
method = "kriging"
"""


def events_csv(**seeds):
    tables = [table_km(synthetic_rows(25, seed=seed), event=name) for name, seed in seeds.items()]
    return pd.concat(tables).round(3).to_csv(index=False)


def states(summary):
    return {job["name"]: job["state"] for job in summary["jobs"]}
