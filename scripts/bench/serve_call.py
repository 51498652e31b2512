"""Prints the median seconds of a call through `fpt serve`, and of its part beyond the solve."""
import json
import os
import shlex
import sys
import time
from statistics import median

sys.path.insert(0, "examples")
from firstpassage import solve

deno, request = sys.argv[1], json.loads(sys.argv[2])
os.environ.setdefault("FPT", shlex.join([deno, "run", "--allow-read", "fpt.ts"]))
calls, beyond = [], []
for _ in range(300):
    began = time.perf_counter()
    result = solve(**request)
    calls.append(time.perf_counter() - began)
    beyond.append(calls[-1] - result.seconds)
print(json.dumps({"call": median(calls), "beyond": median(beyond)}))
