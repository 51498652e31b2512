"""A small density solver behind the solver protocol. Put your own code in `solve`.

    deno task fpt verify --command "python3 examples/adapter.py" --tol 1e-2
"""
import json
import math
import sys


def solve(problem, t_max, step):
    """Ricciardi's integral equation by the trapezoid rule, which gives two or three digits."""
    noise, drive, threshold = problem["noise"], problem["drive"], problem["threshold"]
    if isinstance(threshold, dict) or drive["slope"] or "table" in drive:
        return {"unsupported": "only tones at a fixed threshold"}
    tones = [(tone["amplitude"], tone["omega"], tone["phase"]) for tone in drive["tones"]]
    stride = math.ceil(step * 32)
    h = step / stride
    times = [i * h for i in range(round(t_max / step) * stride + 1)]

    # How far the threshold is above the drive, and above the orbit that x follows without noise.
    level = threshold - drive["offset"]
    pull = [level - sum(a * math.cos(w * t + p) for a, w, p in tones) for t in times]
    room = [
        level - sum(a / math.hypot(1, w) * math.cos(w * t + p - math.atan(w)) for a, w, p in tones)
        for t in times
    ]
    decay = [math.exp(-t) for t in times]
    variance = [noise * (1 - d * d) for d in decay]

    def kernel(i, lag, offset):
        mean, v = room[i] - offset * decay[lag], variance[lag]
        return math.exp(-mean * mean / (2 * v)) / math.sqrt(2 * math.pi * v) * (2 * noise * mean / v - pull[i])

    density = [0.0]
    for i in range(1, len(times)):
        crossed = sum(density[j] * kernel(i, i - j, room[j]) for j in range(1, i))
        density.append(kernel(i, i, room[0] - threshold + problem["start"]) - h * crossed)
    return {"density": density[::stride]}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(solve(request["problem"], request["tMax"], request["step"])), flush=True)
