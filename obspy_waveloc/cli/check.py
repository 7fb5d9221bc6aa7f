"""``obspy-waveloc check``."""

import argparse
from collections import defaultdict

from ..intake import Intake, station_index
from ..solvers.streams import phase_of
from .options import add_event_arguments, make_settings, make_solver, read_event_inputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_event_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Show what locate would use, drop and cost, with no solve."""
    settings, solver = make_settings(options), make_solver(options)
    stream, inventory, picks = read_event_inputs(options)
    stations = station_index(inventory, stream)
    intake = Intake(stream, stations, settings, options.time, options.time_tolerance, picks)
    cost = solver._cost(intake.asked(settings.measure != "waveforms"), intake.region)
    span_s = intake.window_s[0] - cost.longest_s / 2, intake.window_s[1] + cost.longest_s
    records = intake.records(span_s, (r for r in intake.recorded if phase_of(r) in cost.phases))
    used = defaultdict(list)
    for record in records:
        receiver, rate = record.receiver, 1 / record.delta_s
        used[".".join(receiver.codes[:2]), round(-1e3 * receiver.depth_km)].append(
            f"{'.'.join(receiver.codes[2:]).lstrip('.')} ({phase_of(receiver)}, {rate:.6g} Hz)"
        )
    print(f"Would use {len(records)} channels:")
    for (station, elevation_m), channels in used.items():
        print(f"  {station:<12} {elevation_m:>6} m  {', '.join(channels)}")
    print(f"Would drop {len(intake.dropped)}{':' if intake.dropped else '.'}")
    for channel, reason in intake.dropped.items():
        print(f"  {channel}: {reason}")
    for note in sorted(intake.notes.union(cost.notes)):
        print(note)
    first, last = (intake.reference + each for each in intake.window_s)
    print(f"Would search {cost.volume}, from {first} to {last}.")
    print(cost)
    intake.require_stations([record.receiver for record in records] + intake.picked)
    cost.require_room()
    return 0
