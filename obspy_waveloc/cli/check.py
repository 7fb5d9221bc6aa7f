"""``obspy-waveloc check``."""

import argparse
from collections import defaultdict

from ..hypocentre.cutting import clean_records
from ..hypocentre.locator import WaveformLocator, setup_of
from ..hypocentre.stream_to_event import region_for, wanted_receivers
from ..io.matching import match_channels, require_stations
from ..solvers.finite_difference.solver import equation_of
from ..solvers.simulation import phase_of
from .options import add_event_arguments, make_settings, make_solver, read_event_inputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_event_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Show what locate would use, drop and cost, with no solve."""
    settings, solver = make_settings(options), make_solver(options)
    stream, inventory, picks = read_event_inputs(options)
    setup = setup_of(WaveformLocator(solver, inventory, settings=settings))
    rough = options.time, options.time_tolerance
    matched = match_channels(stream, setup.stations, settings, *rough, picks)
    cost = equation_of(solver).cost(wanted_receivers(setup, matched), region_for(setup, matched))
    first_s, last_s = matched.timing.window_s
    span_s = first_s - cost.longest_s / 2, last_s + cost.longest_s
    served = {each for each in matched.recorded if phase_of(each) in cost.phases}
    records, dropped = clean_records(matched, span_s, served)
    used = defaultdict(list)
    for record in records:
        receiver, rate = record.receiver, 1 / record.delta_s
        used[".".join(receiver.codes[:2]), round(-1e3 * receiver.depth_km)].append(
            f"{'.'.join(receiver.codes[2:]).lstrip('.')} ({phase_of(receiver)}, {rate:.6g} Hz)"
        )
    print(f"Would use {len(records)} channels:")
    for (station, elevation_m), channels in used.items():
        print(f"  {station:<12} {elevation_m:>6} m  {', '.join(channels)}")
    print(f"Would drop {len(dropped)}{':' if dropped else '.'}")
    for channel, reason in dropped.items():
        print(f"  {channel}: {reason}")
    for note in sorted(matched.notes.union(cost.notes)):
        print(note)
    first, last = (matched.timing.reference + each for each in (first_s, last_s))
    print(f"Would search {cost.volume}, from {first} to {last}.")
    print(cost)
    picked = [pick.receiver for pick in matched.picks]
    require_stations([record.receiver for record in records] + picked, dropped)
    cost.require_room()
    return 0
