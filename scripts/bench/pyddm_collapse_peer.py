"""Times PyDDM between two bounds that collapse alike. Arguments: the request as JSON, then DX,DT pairs.

Prints one JSON line for each pair, with both densities on the request's grid.
"""
import json
import math
import sys
import time

import numpy
import pyddm

request = json.loads(sys.argv[1])
problem, (collapse,) = request["problem"], request["problem"]["threshold"]["decays"]
pyddm.set_log_level("ERROR")

for setting in sys.argv[2:]:
    dx, dt = map(float, setting.split(","))
    model = pyddm.gddm(
        drift=lambda x: problem["drive"] - problem["leak"] * x,
        noise=math.sqrt(2 * problem["noise"]),
        bound=lambda t: collapse["amplitude"] * numpy.exp(-collapse["rate"] * t),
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
    upper, lower = (list(solution.pdf(c)[:: round(request["step"] / dt)]) for c in ("correct", "error"))
    reply = {"version": pyddm.__version__, "seconds": seconds, "density": upper, "lowerDensity": lower}
    print(json.dumps(reply), flush=True)
