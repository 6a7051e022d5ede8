#!/usr/bin/env bash
# Map the example from a wheel, beside the oldest release of each library that pyproject.toml allows.
#
# usage: scripts/lower_bounds.sh PYTHON
set -euo pipefail
cd "$(dirname "$0")/.."

uv=("${UV:-$PWD/.venv/bin/uv}" --quiet --system-certs)
example=$PWD/data/lefkada_synthetic.csv
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"${uv[@]}" build --wheel --out-dir "$scratch"
"${uv[@]}" venv --python "$1" "$scratch/venv"
"${uv[@]}" pip install --python "$scratch/venv" --resolution lowest-direct --requirements pyproject.toml
"${uv[@]}" pip install --python "$scratch/venv" --no-deps "$scratch"/*.whl

cd "$scratch"
venv/bin/isomap map "$example" -o map --epicentre 20.58 38.76 --magnitude 6.4 --format gpkg,shp,kml,pdf,shakemap
venv/bin/isomap map map/sites.shp -o again --intensity-column intensity --method natural-neighbour --mask land
