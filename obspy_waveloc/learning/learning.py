"""`learn_model`: the rounds, run as a catalogue is."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from obspy import Catalog

from ..archive.sources import sources_of
from ..arguments import checked
from ..catalog.fingerprints import fingerprint
from ..catalog.locating import accounted, located, prepare
from ..errors import InputError
from ..execution.pools import Where, open_pool
from ..execution.runner import Runner
from ..execution.store import Result
from ..hypocentre.station_terms import StationTerms
from ..io.canvas import Figure, PathName
from ..io.formats.quakeml import comments_on
from ..io.models import write_model
from ..locator import WaveformLocator, setup_of, with_model
from ..magnitude.sizing import Scale
from ..models.doubts import DoubtedModel
from ..models.layered import LayeredModel
from ..solvers.finite_difference.solver import layered_model_of
from .figure import draw
from .measuring import measure
from .rounds import Outcome, learn

_log = logging.getLogger(__name__)


class Learned:
    """What :func:`learn_model` gives.

    Attributes
    ----------
    model : LayeredModel
        It carries the terms and its own error, so any locator that is made with it has them. It is
        the start itself, if what was learned predicted the events left out no better.
    station_terms : StationTerms
    ml_corrections : dict
        By ``"NET.STA"``. The catalogues of the locator apply them to their magnitudes.
    catalog : obspy.Catalog
        The events, located anew.
    locator : WaveformLocator
        Ready for new events.
    notes : list of str
        How the check came out, and what the events left unconstrained.
    """

    def __init__(self, outcome: Outcome, locator: WaveformLocator, catalog: Catalog) -> None:
        self._outcome, self.locator, self.catalog = outcome, locator, catalog
        self.model: LayeredModel = outcome.model or outcome.start
        self.station_terms = StationTerms(setup_of(locator).terms)
        self.ml_corrections = dict(setup_of(locator).ml_corrections)
        self.notes = list(outcome.notes)

    def __repr__(self) -> str:
        return "\n".join([repr(self.model), *self.notes])

    @checked
    def write(self, path: PathName, format: str = "WAVELOC") -> None:
        """Save the model.

        Parameters
        ----------
        path : str or path-like
        format : {"WAVELOC", "NONLINLOC", "VELEST"}
            The first is a TOML file with the terms and the errors, which
            :func:`read_velocity_model` takes back. NonLinLoc's has ``LAYER`` and ``LOCDELAY``
            statements. VELEST's ``.mod`` has uniform layers alone.
        """
        write_model(path, self.model, self.station_terms, format)

    @checked
    def plot(self, path: PathName | None = None) -> Figure:
        """Draw the model before and after, the rays' reach, the terms and the residuals.

        Parameters
        ----------
        path : str or path-like, optional
            A file to save to. Without it the figure is opened in pyplot.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return draw(self._outcome, path)


@checked
def learn_model(
    locator: WaveformLocator,
    events: Any,
    *,
    client: Any = None,
    time_tolerance: float | None = None,
    run_folder: PathName | None = None,
    workers: int | None = None,
    executor: Any = None,
    magnitude: bool | Mapping[str, Any] | None = None,
) -> Learned:
    """Learn a 1-D model and station terms from the onsets of some events.

    Speeds, interfaces, terms and hypocentres are fitted together, and the onsets are measured again
    as the model improves. One event in six is left out until the end, to check the result.

    Parameters
    ----------
    locator : WaveformLocator
        With a :class:`FiniteDifferenceSolver` of the 1-D model to start from, such as
        :func:`generic_model`.
    events, client, time_tolerance, run_folder, workers, executor
        As for :func:`locate_catalog`. Of many events, the 150 that teach most are used.
    magnitude : bool or mapping, optional
        Whether to learn the stations' ML corrections, and add magnitudes. By default, if the given
        Events have station magnitudes.

    Returns
    -------
    Learned

    Raises
    ------
    LocationError
        If fewer than three events can be located in the starting model.
    """
    events = list(events) if isinstance(events, Iterator) else events  # it is read twice
    if magnitude is None:
        listed = events if isinstance(events, Catalog | list | tuple) else ()
        magnitude = any(getattr(each, "station_magnitudes", None) for each in listed)
    given = (events, client, time_tolerance, Scale.of(magnitude))
    where = Where(run_folder, workers, executor)
    outcome, new = study(locator, *given, where)
    with located(new, *given, False, where) as run:
        catalog = run.catalog()
    catalog.comments += comments_on(f"{catalog.resource_id}/learning", outcome.notes)
    return Learned(outcome, new, catalog)


def require_learner(locator: WaveformLocator) -> LayeredModel:
    """Give a locator's 1-D model, or refuse one that cannot learn."""
    if not isinstance(locator, WaveformLocator):
        raise InputError("Give a WaveformLocator first, and then the events.")
    setup = setup_of(locator)
    if (start := layered_model_of(setup.solver)) is None or setup.method != "robust":
        raise InputError(
            "Learning starts from a 1-D model, by the robust method. Give a "
            "FiniteDifferenceSolver of generic_model(), or of your own layers."
        )
    return start


def study(
    locator: WaveformLocator,
    events: Any,
    client: Any,
    tolerance_s: float | None,
    scale: Scale | None,
    where: Where,
) -> tuple[Outcome, WaveformLocator]:
    """Do the work of `learn_model`, short of the last catalogue. Give the new locator too."""
    start = require_learner(locator)
    setup = setup_of(locator)
    listed, account = sources_of(events, client, setup.stations, tolerance_s)
    sources = {each.name: each for each in listed}
    scale = scale and replace(scale, station_corrections=None)
    sizing = (scale, setup.stations and setup.stations.responses()) if scale else ()
    work = partial(accounted, partial(measure, scale=scale))
    with open_pool(where) as pool:

        def measured(model: DoubtedModel | None, names: Sequence[str]) -> dict[str, Result]:
            own = with_model(locator, model) if model else locator
            runner = Runner(work, own, fingerprint(setup_of(own), *sizing), pool, "onset sets")
            suffix = runner.identity[:8]
            keys = runner.run([(f"{n}/{suffix}", partial(prepare, sources[n])) for n in names])
            results = {name: pool.store[key] for name, key in zip(names, keys, strict=True)}
            if model is None:
                for result in results.values():
                    account.add(result)
                account.report()
            return results

        outcome = learn(measured, list(sources), start, setup.terms, setup.settings.model_error)
    for note in outcome.notes:
        _log.log(logging.INFO if outcome.model else logging.WARNING, "%s", note)
    return outcome, with_model(locator, outcome.model) if outcome.model else locator
