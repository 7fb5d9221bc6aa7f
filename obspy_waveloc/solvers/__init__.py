"""Back ends that solve the wave equation. The names here are what a new back end needs."""

from ..network.receivers import Receiver
from ..network.volumes import SearchRegion, Volume
from .protocol import GreenFunction, GreenLibrary, Solver

__all__ = ["GreenFunction", "GreenLibrary", "Receiver", "SearchRegion", "Solver", "Volume"]
