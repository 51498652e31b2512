"""Times PyDDM on a problem with one tone. Arguments: the request as JSON, then CELLS,DT pairs.

Prints one JSON line for each pair, with the density on the request's grid.
"""
import json
import math
import sys
import time

import pyddm

request = json.loads(sys.argv[1])
problem, (tone,) = request["problem"], request["problem"]["drive"]["tones"]
pyddm.set_log_level("ERROR")

for setting in sys.argv[2:]:
    cells, dt = map(float, setting.split(","))
    # PyDDM has two absorbing bounds, at ±bound. The upper is the threshold and the lower is out of
    # reach. It rounds them and the start to its nodes, so x is scaled to put all three on exact ones.
    dx = 1 / 128
    scale = cells * dx / (1 - problem["start"])
    bound = dx * math.ceil(1.3 * scale / dx)
    centre = scale - bound

    def drift(t, x):
        return scale * tone["amplitude"] * math.cos(tone["omega"] * t + tone["phase"]) - centre - x

    model = pyddm.gddm(
        drift=drift,
        noise=scale * math.sqrt(2 * problem["noise"]),
        bound=bound,
        starting_position=(bound - cells * dx) / bound,
        mixture_coef=0,
        dx=dx,
        dt=dt,
        T_dur=request["tMax"],
    )
    seconds = math.inf
    for _ in range(3):
        began = time.perf_counter()
        solution = model.solve()
        seconds = min(seconds, time.perf_counter() - began)
    density = solution.pdf("correct")[:: round(request["step"] / dt)]
    print(json.dumps({"version": pyddm.__version__, "seconds": seconds, "density": list(density)}))
