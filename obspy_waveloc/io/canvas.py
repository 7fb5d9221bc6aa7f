"""Opening and saving figures. Matplotlib is slow to import, so that waits until it is needed."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .files import PathName, atomic_write

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
else:
    Axes = Figure = Any

_log = logging.getLogger(__name__)
P = TypeVar("P", bound=PathName)
RED, BLUE, GREY = "#d1372c", "#1f4e79", "0.65"  # of origins, of stations, and of what is not used
AXIS_LABELS = "East (km)", "North (km)", "Depth below sea level (km)"
PLANES = (0, 1), (0, 2), (1, 2)


def figure_format(path: PathName) -> str:
    """Give the image format that a file name asks for."""
    from matplotlib.backend_bases import FigureCanvasBase

    extension = Path(path).suffix.lower().lstrip(".") or "png"
    if extension not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"Cannot save a figure as {path}. End its name in .png, .pdf or .svg.")
    return extension


def new_figure(size_inches: tuple[float, float], path: PathName | None) -> Figure:
    """Open a figure. One that is only saved stays out of pyplot, which would keep it alive."""
    if path is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size_inches, layout="constrained")
    from matplotlib import figure

    return figure.Figure(figsize=size_inches, layout="constrained")


def save_figure(figure: Figure, path: PathName | None) -> Figure:
    """Write a figure atomically, if a path is given."""
    if path is not None:
        extension = figure_format(path)
        with atomic_write(path) as file:
            figure.savefig(file, format=extension, dpi=110)
    return figure


def drawn(path: P, draw: Callable[[P], object]) -> P | None:
    """Draw a figure that comes beside a result, and give its path; or warn that it cannot be."""
    try:
        draw(path)
    except InputError as lack:
        _log.warning("%s was not drawn. %s", path, lack)
        return None
    return path


def label_plane(axes: Axes, plane: Sequence[int], **more: Any) -> None:
    """Label a map or a section, and set what `more` names."""
    axes.set(xlabel=AXIS_LABELS[plane[0]], ylabel=AXIS_LABELS[plane[1]], **more)


def spread(count: int, most: int) -> np.ndarray:
    """Give an even choice of so many rows, or all of them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def as_dates(timestamps_s: ArrayLike) -> np.ndarray:
    """Give times as Matplotlib draws them."""
    return (1e6 * np.asarray(timestamps_s, float)).astype("datetime64[us]")


def label_dates(axes: Axes) -> None:
    """Label an axis of time briefly."""
    from matplotlib.dates import ConciseDateFormatter

    axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))
    axes.set_xlabel("Time (UTC)")
