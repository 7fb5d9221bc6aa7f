"""The paper's misfit and its kernels, for users."""

from dataclasses import dataclass

import numpy as np
from obspy import Inventory, Stream, Trace
from obspy.core.event import Origin

from ..arguments import checked
from ..errors import InputError
from ..network.stations import StationIndex
from ..network.volumes import NO_LIMITS
from ..signal.records import traces_by_channel
from ..solvers.finite_difference.adjoint import misfits_and_kernels
from ..solvers.finite_difference.solver import FiniteDifferenceSolver, equation_of
from ..solvers.protocol import Solver, require_solver
from .waveforms import synthetic_and_derivatives


@dataclass(frozen=True)
class MisfitKernel:
    r"""One record's misfit :math:`\chi`, and minus its derivatives.

    Attributes
    ----------
    misfit : float
        :math:`\chi = \int (d - s)^2 dt \,/\, 2 \int d^2 dt`, for record d and synthetic s.
    hypocentre : numpy.ndarray
        :math:`K^\xi`, per km along x (east), y (north) and depth.
    origin_time : float
        :math:`K^\tau`, per second.
    adjoint_field : obspy.Trace or None
        The adjoint field :math:`w` at the hypocentre, if it was solved for.
    """

    misfit: float
    hypocentre: np.ndarray
    origin_time: float
    adjoint_field: Trace | None = None


@checked
def misfit_kernels(
    solver: Solver, origin: Origin, inventory: Inventory, stream: Stream, *, adjoint: bool = True
) -> dict[str, MisfitKernel]:
    r"""Give each record's waveform misfit at an origin, and its sensitivity kernels.

    The adjoint field :math:`w` obeys the wave equation backward in time, with the source
    :math:`(d - s) / \int d^2 dt` at the receiver. Then

    .. math::

        K^\xi = \int \nabla w(\xi, t) f(t - \tau) dt, \qquad
        K^\tau = -\int w(\xi, t) f'(t - \tau) dt

    Parameters
    ----------
    solver : Solver
        With a wavelet of your choice, since amplitudes and shapes are compared as they are.
    origin : obspy.core.event.Origin
        The trial source.
    inventory : obspy.Inventory
    stream : obspy.Stream
        One unbroken trace a channel. The integrals run over the whole of each.
    adjoint : bool
        If true, solve for :math:`w`, once a record; this needs a :class:`FiniteDifferenceSolver`.
        If false, correlate the residual with the gradient of the receiver's Green's function, as
        the locator does. The two agree on records that are cut to the direct wave.

    Returns
    -------
    dict
        A :class:`MisfitKernel` for each trace id.
    """
    require_solver(solver)
    if adjoint and not isinstance(solver, FiniteDifferenceSolver):
        raise InputError("Only a FiniteDifferenceSolver solves adjoint fields. Pass adjoint=False.")
    pieces = traces_by_channel(stream)
    receivers, dropped = StationIndex(inventory).match(pieces, origin.time)
    for codes, (trace, *others) in pieces.items():
        data = np.ma.filled(trace.data.astype(float), np.nan)
        if others or not 0 < data @ data < np.inf:
            dropped[".".join(codes)] = "it is broken, silent or not finite"
    for channel, reason in dropped.items():
        raise InputError(f"Cannot use {channel}: {reason}. Remove it from the Stream.")
    traces = {receiver: pieces[receiver.codes][0] for receiver in receivers}
    if isinstance(solver, FiniteDifferenceSolver) and adjoint:
        results = misfits_and_kernels(equation_of(solver), origin, traces)
        return {
            receiver.id: MisfitKernel(misfit, kernel[:3], float(kernel[3]), field)
            for receiver, (misfit, kernel, field) in results.items()
        }
    library = solver.green_library(receivers, NO_LIMITS)
    kernels = {}
    source = np.append(library.frame.position(origin), 0.0)
    for receiver, trace in traces.items():
        times_s = trace.times(reftime=origin.time)
        data = trace.data.astype(float)
        residual, derivatives = data, np.zeros((4, data.size))
        for phase in "PS":
            if function := library.functions.get((receiver, phase)):
                synthetic, own = synthetic_and_derivatives(library, function, source, times_s)
                residual, derivatives = residual - synthetic, derivatives + own
        kernel = derivatives @ residual / (data @ data)
        misfit = float(residual @ residual / (2 * data @ data))
        kernels[receiver.id] = MisfitKernel(misfit, kernel[:3], float(kernel[3]))
    return kernels
