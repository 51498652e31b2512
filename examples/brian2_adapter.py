"""Brian2 behind the solver protocol, with Euler steps as most models use them.

    deno task fpt verify --command "/usr/bin/python3 examples/brian2_adapter.py --dt 0.01"

With --bridge it also tests for crossings between steps. With --request it reads one request from a
file and prints the passage times, one to a line, for `fpt check`.
"""
import argparse
import json
import sys

import brian2 as b2

parser = argparse.ArgumentParser()
parser.add_argument("--dt", type=float, default=0.01, help="time step, in membrane times")
parser.add_argument("--bridge", action="store_true", help="add the paper's P_out")
parser.add_argument("--request", type=argparse.FileType(), help="a request as a JSON file")
options = parser.parse_args()
b2.prefs.codegen.target = "numpy"  # nothing to compile, so the first reply is quick
TAU = 10 * b2.ms


def simulate(request):
    problem, paths = request["problem"], request["paths"]
    drive = problem["drive"]
    has_more = problem.keys() - {"noise", "start", "threshold", "drive"}
    has_more |= drive.keys() - {"offset", "slope", "tones"}
    if has_more or problem["threshold"] != 1 or drive["slope"] or len(drive["tones"]) > 1:
        return {"unsupported": "only one tone at threshold 1"}
    tone = (drive["tones"] or [{"amplitude": 0, "omega": 0, "phase": 0}])[0]
    crossing = "x >= 1"
    if options.bridge:
        crossing = "rand() < exp(-clip((1 - x) * (1 - before), 0, inf) * tau / (D * dt))"

    b2.seed(request["seed"])
    neurons = b2.NeuronGroup(
        paths,
        """dx/dt = (-x + offset + amplitude*cos(omega*t/tau + phase))/tau + sqrt(2*D/tau)*xi : 1
        before : 1
        waiting : boolean""",
        threshold=f"waiting and {crossing}",
        reset="waiting = False",
        method="euler",
        dt=options.dt * TAU,
        namespace={"tau": TAU, "D": problem["noise"], "offset": drive["offset"], **tone},
    )
    neurons.x, neurons.waiting = problem["start"], True
    if options.bridge:
        neurons.run_regularly("before = x", when="start")
    spikes = b2.SpikeMonitor(neurons)
    b2.Network(neurons, spikes).run(request["tMax"] * TAU, namespace={})
    # Brian2 stamps a spike with the start of the step in which it happened.
    return {"times": [float(t) + options.dt / 2 for t in spikes.t[:] / TAU], "paths": paths}


if options.request:
    print(*simulate(json.load(options.request))["times"], sep="\n")
else:
    for line in sys.stdin:
        print(json.dumps(simulate(json.loads(line))), flush=True)
