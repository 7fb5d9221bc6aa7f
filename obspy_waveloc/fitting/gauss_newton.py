"""The Gauss-Newton iteration, with a step that is halved until it lowers the misfit."""

from collections.abc import Callable
from typing import TypeVar

Model = TypeVar("Model")
_MOST_HALVINGS = 3  # a step that fails at an eighth of its length is taken to be no descent


def minimise(
    start: Model,
    misfit: Callable[[Model], float],
    linearise: Callable[[Model], Callable[[float], Model]],
    most_steps: int,
    tolerance: float,
) -> list[tuple[Model, float]]:
    """Descend to the nearest minimum, and give each iterate with its misfit.

    Parameters
    ----------
    start
        The first model.
    misfit
        Gives a model's misfit.
    linearise
        Solves for the step from a model. Its result gives the model at a fraction of that step.
    most_steps, tolerance
        The iteration ends after so many steps, or at one that lowers the misfit by less than this.

    Examples
    --------
    >>> def newton(x):
    ...     return lambda fraction: x - fraction * (x**2 - 2) / (2 * x)
    >>> round(minimise(5.0, lambda x: (x**2 - 2) ** 2, newton, 20, 1e-12)[-1][0], 6)
    1.414214
    """
    path = [(start, misfit(start))]
    for _ in range(most_steps):
        model, before = path[-1]
        along_step = linearise(model)
        for halvings in range(_MOST_HALVINGS + 1):
            moved = along_step(0.5**halvings)
            after = misfit(moved)
            if after < before:
                path.append((moved, after))
                break
        if before - after < tolerance:
            break
    return path
