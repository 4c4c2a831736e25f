"""scikit-learn: cross-validation in two more processes, which share the data through /dev/shm."""

import json
import os

import joblib
import numpy as np
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import cross_validate


def process_id(*_: object) -> int:
    """A scorer that tells where a fold was fitted."""
    return os.getpid()


# Made-up points on a plane. joblib maps an array into memory that is shared once it is above 1 MB.
features = np.random.default_rng(1).random((200_000, 3))
targets = features @ [2, -3, 5] + 7
scoring = {"r2": "r2", "process": process_id}
folds = cross_validate(LinearRegression(), features, targets, cv=4, n_jobs=2, scoring=scoring, return_estimator=True)
joblib.dump(folds["estimator"][0], "model.joblib")
model = joblib.load("model.joblib")
summary = {
    "plane": [round(value, 6) for value in [*model.coef_, model.intercept_]],
    "scores": folds["test_r2"].round(6).tolist(),
    "fittedElsewhere": os.getpid() not in folds["test_process"],
}
print(json.dumps(summary))
