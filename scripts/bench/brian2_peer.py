"""Times Brian2's C++ standalone mode, without its compilation. The argument is a request as JSON.

Prints one JSON line with the passage times.
"""
import json
import sys
import tempfile

import brian2 as b2

request = json.loads(sys.argv[1])
problem, (tone,) = request["problem"], request["problem"]["drive"]["tones"]
TAU = 10 * b2.ms

with tempfile.TemporaryDirectory() as folder:
    b2.set_device("cpp_standalone", directory=folder)
    b2.seed(1)
    neurons = b2.NeuronGroup(
        request["paths"],
        """dx/dt = (-x + amplitude*cos(omega*t/tau + phase))/tau + sqrt(2*D/tau)*xi : 1
        waiting : boolean""",
        threshold="waiting and x >= 1",
        reset="waiting = False",
        method="euler",
        dt=request["dt"] * TAU,
        namespace={"tau": TAU, "D": problem["noise"], **tone},
    )
    neurons.x, neurons.waiting = problem["start"], True
    spikes = b2.SpikeMonitor(neurons)
    b2.Network(neurons, spikes).run(request["tMax"] * TAU, namespace={})
    times = [float(t) + request["dt"] / 2 for t in spikes.t[:] / TAU]
    print(json.dumps({"version": b2.__version__, "seconds": b2.device._last_run_time, "times": times}))
