"""Back ends that solve the wave equation. The names here are what a new back end needs."""

from ..geometry import SearchRegion, Volume
from ..receivers import Receiver
from .protocol import GreenFunction, GreenLibrary, Solver

__all__ = ["GreenFunction", "GreenLibrary", "Receiver", "SearchRegion", "Solver", "Volume"]
