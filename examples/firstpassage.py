"""First-passage times from Python, by one long-lived `fpt serve`. Copy this file; it needs NumPy.

    from firstpassage import solve
    result = solve({"noise": 0.1, "drive": 0.4}, tMax=20, step=0.1)
    print(result.t, result.density, result.survival, result.rate)

Set the environment variable FPT if the command is not `fpt`, for example to "npx fpt".
"""
import atexit
import json
import os
import shlex
import subprocess
import sys
import threading
import warnings
from types import SimpleNamespace

import numpy as np

_server, _owner = None, None
_lock = threading.Lock()


def solve(problem, **options):
    """Takes tMax, step, at, log, tol, method, paths and seed. Raises ValueError for bad input."""
    request = {"problem": problem, **options}
    line = json.dumps(request, allow_nan=False, default=lambda x: np.asarray(x, float).tolist())
    with _lock:
        reply = json.loads(_ask(line))
    if "error" in reply or "unsupported" in reply:
        raise ValueError(reply.get("error") or reply["unsupported"])
    for message in reply["warnings"]:
        warnings.warn(message, stacklevel=2)
    for key, value in reply.items():
        if isinstance(value, list) and key != "warnings":
            # JSON has null for NaN, and the most negative number for the logarithm of 0.
            reply[key] = np.array(value, dtype=float)
            reply[key][reply[key] == -sys.float_info.max] = -np.inf
    return SimpleNamespace(**reply)


def _ask(line):
    global _server, _owner
    # A forked process needs a server of its own, and Ctrl-C at the prompt ends the server.
    if _owner != os.getpid() or _server.poll() is not None:
        command = shlex.split(os.environ.get("FPT", "fpt")) + ["serve"]
        pipe = subprocess.PIPE
        try:
            _server = subprocess.Popen(command, stdin=pipe, stdout=pipe)
        except FileNotFoundError:
            raise RuntimeError(f"{command[0]} was not found; install fpt, or set FPT") from None
        _owner = os.getpid()
    try:
        _server.stdin.write(line.encode() + b"\n")
        _server.stdin.flush()
        reply = _server.stdout.readline()
        if not reply.endswith(b"\n"):
            raise RuntimeError("fpt serve has ended; its message is on stderr")
        return reply
    except BaseException:
        # After Ctrl-C, the late reply would be taken for that of the next request.
        _stop()
        raise


@atexit.register
def _stop():
    global _owner
    if _owner == os.getpid():
        _owner = None
        with _server:
            _server.terminate()
