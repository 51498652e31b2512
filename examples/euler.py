# The textbook simulator, for docs/tutorial-verify.md. It needs NumPy. It fails, unless --bridge
# adds the test for crossings between two steps:
#
#   fpt verify --command "python3 euler.py" --tol 1e-2
import json
import sys

import numpy as np

DT = 0.02
BRIDGE = "--bridge" in sys.argv


def passage_times(noise, start, threshold, drive, t_max, paths, seed):
    """Euler steps of dx = (-x + drive(t)) dt + sqrt(2 noise) dW. Survivors have no time."""
    random = np.random.default_rng(seed)
    x = np.full(paths, float(start))
    times = []
    for k in range(int(np.ceil(t_max / DT))):
        before = x
        x = x + (drive(k * DT) - x) * DT + np.sqrt(2 * noise * DT) * random.normal(size=x.size)
        crossed = x >= threshold
        if BRIDGE:
            gaps = (threshold - before) * np.maximum(threshold - x, 0)
            crossed = random.random(x.size) < np.exp(-gaps / (noise * DT))
        times += [(k + 1) * DT] * int(crossed.sum())
        x = x[~crossed]
    return [t for t in times if t <= t_max]


def answer(request):
    problem = request["problem"]
    signal, threshold = problem["drive"], problem["threshold"]
    has_more = problem.keys() - {"noise", "start", "threshold", "drive"}
    has_more |= signal.keys() - {"offset", "slope", "tones"}
    if has_more or signal["slope"] or isinstance(threshold, dict):
        return {"unsupported": "only tones at a fixed threshold"}

    def drive(t):
        tones = (x["amplitude"] * np.cos(x["omega"] * t + x["phase"]) for x in signal["tones"])
        return signal["offset"] + sum(tones)

    times = passage_times(
        problem["noise"], problem["start"], threshold, drive,
        request["tMax"], request["paths"], request["seed"],
    )
    return {"times": times, "paths": request["paths"]}


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
