"""Fits a decision model with PyDDM's defaults. Arguments: the trials as CSV, then simple or leaky.

Prints the estimates as one line of JSON.
"""
import csv
import json
import sys

import numpy
import pyddm

pyddm.set_log_level("ERROR")
with open(sys.argv[1]) as file:
    rows = [[float(row[key]) for key in ("rt", "correct", "coh")] for row in csv.DictReader(file)]
sample = pyddm.Sample.from_numpy_array(numpy.array(rows), ["coh"])

if sys.argv[2] == "simple":
    parts = dict(drift=lambda k, coh: k * coh, bound="B")
    ranges = {"B": (0.4, 3)}
else:
    parts = dict(
        drift=lambda k, leak, coh, x: k * coh - leak * x,
        bound=lambda B, r, t: B * numpy.exp(-r * t),
    )
    ranges = {"leak": (-5, 5), "B": (0.5, 10), "r": (0.1, 10)}
model = pyddm.gddm(
    **parts,
    noise=1,
    nondecision="t0",
    parameters={"k": (-20, 20), "t0": (0, 0.5), **ranges},
    conditions=["coh"],
)
model.fit(sample, verbose=False)
names, values = model.get_model_parameter_names(), model.get_model_parameters()
print(json.dumps({"estimates": dict(zip(names, map(float, values)))}))
