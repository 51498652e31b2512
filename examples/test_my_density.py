"""Holds a function of your own to firstpassage. Put firstpassage.py beside it, and run pytest."""
import numpy as np
import pytest

from firstpassage import solve


def my_density(t, drift, noise, distance):
    """YOUR FUNCTION. This one is the inverse Gaussian density of the perfect integrator."""
    spread = 4 * noise * t
    return distance / (t * np.sqrt(np.pi * spread)) * np.exp(-((distance - drift * t) ** 2) / spread)


@pytest.mark.parametrize("drift", [-0.5, 0.4, 2])
@pytest.mark.parametrize("noise", [0.05, 0.5])
def test_my_density(drift, noise):
    t = np.linspace(0.05, 5, 100)
    problem = {"leak": 0, "noise": noise, "drive": drift, "start": 0, "threshold": 1}
    exact = solve(problem, at=t)
    assert exact.converged
    error = np.abs(my_density(t, drift, noise, distance=1) - exact.density).max()
    assert error < 1e-6 * exact.density.max()
