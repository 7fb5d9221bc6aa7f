"""Stations from SAC headers."""

import numpy as np
import obspy
from obspy.core.inventory import Channel, Station

from ...errors import InputError
from ...network.channels import split_channel
from ...network.inventories import inventory_of, is_place, wrapped
from ...network.receivers import Codes
from ...signal.records import codes_of


def inventory_from_sac(stream: obspy.Stream) -> obspy.Inventory:
    """Make an Inventory from the headers ``stla``, ``stlo``, ``stel`` and ``stdp`` alone."""
    channels: dict[Codes, tuple[Channel, float]] = {}
    for trace in stream:
        stats, sac = trace.stats, trace.stats.get("sac", {})
        values = [float(sac.get(key, -12345)) for key in ("stla", "stlo", "stel", "stdp", "cmpinc")]
        latitude, longitude, ground_m, depth_m, inclination = (
            np.nan if v == -12345 else v for v in values
        )
        ground_m, depth_m = np.nan_to_num([ground_m, depth_m])
        if is_place(latitude, longitude, ground_m - depth_m) and (latitude or longitude):
            # `cmpinc` is often wrong, so it counts only where the channel's name says nothing.
            mute = (
                split_channel(stats.channel)[1] not in tuple("ZUNE123RT")
                and 0 <= inclination <= 180
            )
            place = latitude, wrapped(longitude), ground_m - depth_m, depth_m
            channel = Channel(
                stats.channel, stats.location, *place, dip=inclination - 90 if mute else None
            )
            channels[codes_of(trace)] = channel, ground_m
    if not channels:
        raise InputError(
            "The records have no station coordinates in SAC headers. Give an inventory."
        )
    return inventory_of(
        (codes[0], Station(codes[1], each.latitude, each.longitude, ground_m, [each]))
        for codes, (each, ground_m) in channels.items()
    )
