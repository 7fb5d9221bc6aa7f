"""Robust fitting by Student's t distribution, whose heavy tails let outliers count for little."""

import math

import numpy as np


def student_weights(squares: np.ndarray, freedom: float) -> np.ndarray:
    """Give the weights ``(ν + 1) / (ν + z²)`` of residuals z, in standard deviations.

    Least squares with these weights, repeated, maximises the likelihood of a Student's t
    distribution with ν degrees of freedom (Lange, Little and Taylor 1989).

    Examples
    --------
    >>> student_weights(np.array([1.0, 37.0]), 3).tolist()
    [1.0, 0.1]
    """
    return (freedom + 1) / (freedom + squares)


def student_density(squares: np.ndarray, freedom: float) -> np.ndarray:
    """Give the probability density of residuals z, in standard deviations, from their squares."""
    peak = math.gamma((freedom + 1) / 2) / math.gamma(freedom / 2) / math.sqrt(freedom * math.pi)
    return peak * (1 + squares / freedom) ** (-(freedom + 1) / 2)


def student_cost(squares: np.ndarray, freedom: float) -> np.ndarray:
    """Give ``(ν + 1) ln(1 + z² / ν)``, which takes the place of z² in a χ²."""
    return (freedom + 1) * np.log(1 + squares / freedom)  # log1p does not run on vectors
