# A small density solver behind the solver protocol. Save it as adapter.py, and run:
#
#   fpt verify --command "python3 adapter.py" --tol 1e-2
#
# The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
# with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
import json
import math
import sys

# Steps for each unit of time, unless --resolution gives others.
RESOLUTION = 32
# The kernel ends as a square root. These weights of the last three points, which follow from
# zeta(-1/2), zeta(-3/2) and zeta(-5/2), correct the trapezoid rule for that.
END_WEIGHTS = [1.555687, 0.637112, 1.095494]


# ======== YOUR SOLVER: replace this function. ========
def solve(noise, start, threshold, offset, tones, t_max, step, resolution):
    """The density at 0, step, ... t_max, from Ricciardi's integral equation."""
    stride = math.ceil(step * resolution)
    h = step / stride
    times = [i * h for i in range(round(t_max / step) * stride + 1)]

    # How far the threshold is above the drive, and above the orbit that x follows without noise.
    level = threshold - offset
    pull = [level - sum(a * math.cos(w * t + p) for a, w, p in tones) for t in times]
    room = [
        level - sum(a / math.hypot(1, w) * math.cos(w * t + p - math.atan(w)) for a, w, p in tones)
        for t in times
    ]
    decay = [math.exp(-t) for t in times]
    weight = [0] + END_WEIGHTS + [1] * len(times)
    variance = [noise * (1 - d * d) for d in decay]

    def kernel(i, lag, above_orbit):
        gap, v = room[i] - above_orbit * decay[lag], variance[lag]
        gaussian = math.exp(-gap * gap / (2 * v)) / math.sqrt(2 * math.pi * v)
        return gaussian * (2 * noise * gap / v - pull[i])

    density = [0.0]
    for i in range(1, len(times)):
        crossed = sum(weight[i - j] * density[j] * kernel(i, i - j, room[j]) for j in range(1, i))
        density.append(kernel(i, i, room[0] - threshold + start) - h * crossed)
    return density[::stride]
# ======== The rest speaks the protocol. ========


def answer(request):
    problem = request["problem"]
    drive, threshold = problem["drive"], problem["threshold"]
    has_more = problem.keys() - {"noise", "start", "threshold", "drive"}
    has_more |= drive.keys() - {"offset", "slope", "tones"}
    if has_more or drive["slope"] or isinstance(threshold, dict):
        return {"unsupported": "only tones at a fixed threshold"}
    tones = [(tone["amplitude"], tone["omega"], tone["phase"]) for tone in drive["tones"]]
    density = solve(
        problem["noise"], problem["start"], threshold, drive["offset"], tones,
        request["tMax"], request["step"], request.get("resolution", RESOLUTION),
    )
    # A sampler uses request["seed"] and request["paths"], and returns {"times": [...], "paths": N}.
    return {"density": [float(value) for value in density]}


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
