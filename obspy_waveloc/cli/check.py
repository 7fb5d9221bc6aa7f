"""``obspy-waveloc check``."""

from collections import defaultdict
from itertools import accumulate, chain, pairwise

from obspy import UTCDateTime

from ..archive.account import Coverage
from ..archive.opening import open_archive
from ..hypocentre.cutting import clean_records
from ..hypocentre.stream_to_event import region_for, wanted_receivers
from ..io.matching import MAX_WINDOW_S, require_stations
from ..io.times import as_time
from ..locator import setup_of
from ..network.stations import StationIndex
from ..solvers.finite_difference.solver import equation_of
from ..solvers.simulation import phase_of
from .flags import Flags
from .inputs import Options


def add_arguments(flags: Flags) -> None:
    flags.add_event()
    flags.add("--starttime T", "of an archive's account (default: all)")
    flags.add("--endtime T", "and its end")
    flags.add_settings()


def _account(options: Options, stations: StationIndex | None) -> UTCDateTime | None:
    """Show what an archive holds. If that is more than an event's records, give a time to try."""
    archive = open_archive(options.waveforms, stations)
    first, last = (each and as_time(each) for each in (options.starttime, options.endtime))
    held = archive.holdings(first, last) or {}
    extent = archive.extent() or (first, last)
    archive.account.read = archive.account.held
    archive.account.asked = [[(first or extent[0]).timestamp, (last or extent[1]).timestamp]]
    print(*chain(*archive.account.lines(verb="Would read")), sep="\n")
    return _fullest(held) if held and extent[1] - extent[0] > MAX_WINDOW_S else None


def _fullest(held: Coverage) -> UTCDateTime:
    """Give the middle of the longest time in which the most stations recorded."""
    spans = [span for each in held.values() for span in each]
    steps = sorted([(first_s, 1) for first_s, _ in spans] + [(last_s, -1) for _, last_s in spans])
    counts = accumulate(step for _, step in steps)
    _, length_s, first_s = max(
        (count, end_s - start_s, start_s)
        for count, ((start_s, _), (end_s, _)) in zip(counts, pairwise(steps), strict=False)
    )
    return UTCDateTime(round(first_s + length_s / 2))


def run(options: Options) -> int:
    setup = setup_of(options.make_locator())
    time = options.time
    if time is None or options.starttime or options.endtime:
        sample = _account(options, setup.stations)
        if time is None and (time := sample):
            print(f"For an event at {time}:")
    stream = options.read_waveforms(time)
    rough = time, options.time_tolerance
    matched = setup.match(stream, *rough, options.read_picks())
    wanted = wanted_receivers(setup, matched), region_for(setup, matched)
    cost = equation_of(options.solver).serving(*wanted).cost(*wanted)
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
