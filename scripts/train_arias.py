"""Train the Arias network on data/arias_tselentis2011.csv, and print its cross-validated skill.

python scripts/train_arias.py           print the skill
python scripts/train_arias.py --write   also replace the weights that isomap ships
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit

from isomap.relations.arias import network_inputs, network_output

ROOT = Path(__file__).resolve().parents[1]
INPUTS, HIDDEN = 6, 9
# The variance of the scatter in log Ia, over a prior variance of 1 for each weight.
WEIGHT_DECAY = 0.2


def read_records():
    records = pd.read_csv(ROOT / "data" / "arias_tselentis2011.csv", comment="#")
    inputs = network_inputs(records.magnitude, records.distance_km, records.mmi, records.soil)
    return records, inputs, np.log10(records.arias_ms.to_numpy())


def unpack(vector):
    hidden, hidden_bias, output, output_bias = np.split(vector, np.cumsum([INPUTS * HIDDEN, HIDDEN, HIDDEN]))
    hidden = hidden.reshape(INPUTS, HIDDEN)
    return {"hidden": hidden, "hidden_bias": hidden_bias, "output": output, "output_bias": output_bias[0]}


def train(inputs, target):
    def cost(vector):
        w = unpack(vector)
        active = expit(inputs @ w["hidden"] + w["hidden_bias"])
        error = active @ w["output"] + w["output_bias"] - target
        back = np.outer(error, w["output"]) * active * (1 - active)
        gradient = np.concatenate([(inputs.T @ back).ravel(), back.sum(axis=0), active.T @ error, [error.sum()]])
        decayed = np.append(vector[:-1], 0)
        return (error @ error + WEIGHT_DECAY * decayed @ decayed) / 2, gradient + WEIGHT_DECAY * decayed

    start = np.random.default_rng(0).normal(0, 0.5, (INPUTS + 2) * HIDDEN + 1)
    return unpack(minimize(cost, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-14, "gtol": 1e-8}).x)


def cross_validate(records, inputs, target, folds=3, repeats=10):
    """All the records of one day, which holds an earthquake and its close aftershocks, share a fold."""
    day = pd.factorize(records.date.map(lambda date: tuple(sorted(map(int, date.split("/"))))))[0]
    learners = {
        "network": lambda known, wanted: network_output(train(inputs[known], target[known]), inputs[wanted]),
        "log-linear": lambda known, wanted: inputs[wanted] @ np.linalg.lstsq(inputs[known], target[known])[0],
    }
    rng, scores = np.random.default_rng(0), []
    for _ in range(repeats):
        fold = (rng.permutation(day.max() + 1) % folds)[day]
        for name, learner in learners.items():
            predicted = np.empty(len(target))
            for k in range(folds):
                predicted[fold == k] = learner(fold != k, fold == k)
            squared = np.mean((predicted - target) ** 2)
            correlation = np.corrcoef(10**predicted, 10**target)[0, 1]
            scores.append((name, 1 - squared / target.var(), np.sqrt(squared), correlation))
    return pd.DataFrame(scores, columns=["model", "r2_log", "rms_log", "correlation"]).groupby("model").mean()


if __name__ == "__main__":
    records, inputs, target = read_records()
    print(f"{len(records)} records\n{cross_validate(records, inputs, target).round(2)}")
    if "--write" in sys.argv:
        weights = {name: np.round(value, 6).tolist() for name, value in train(inputs, target).items()}
        spans = {
            name: [float(records[name].min()), float(records[name].max())]
            for name in ("magnitude", "distance_km", "mmi")
        }
        lines = ",\n".join(
            f" {json.dumps(key)}: {json.dumps(value)}" for key, value in {"range": spans, **weights}.items()
        )
        (ROOT / "isomap" / "relations" / "arias_weights.json").write_text(f"{{\n{lines}\n}}\n")
