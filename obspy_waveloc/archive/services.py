"""ObsPy's routing and wave-server clients, asked so that a refusal is not taken for no data.

Both give an empty Stream when a server fails. This module alone relies on their insides.
"""

import copy
import socket
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any
from urllib.parse import urlparse

import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.clients import earthworm, fdsn
from obspy.clients.earthworm import waveserver
from obspy.clients.fdsn.header import FDSNNoDataException
from obspy.clients.fdsn.routing.routing_client import BaseRoutingClient

from ..network.receivers import Codes

_PATIENCE_S = 120.0  # for a wave server whose client has no time-out
_NOTHING_THERE = "FL", "FR", "FG", "FN"  # before or after its tank, in a gap, or no such tank
_HEADER_BYTES = 64  # of a TRACEBUF2 packet
Row = tuple[str, str, str, str, UTCDateTime, UTCDateTime]


def address_of(client: Any) -> object:
    """Give what tells a service from any other, if its "no data" can be believed."""
    if isinstance(client, BaseRoutingClient):
        providers = client.include_providers, client.exclude_providers
        return _kind(client), client._url, providers, sorted(client.credentials)
    if isinstance(client, fdsn.Client):
        return _kind(client), client._build_url("dataselect", "query"), client.user
    if is_wave_server(client):
        return _kind(client), client.host, client.port
    return None


def _kind(client: Any) -> str:
    return f"{type(client).__module__}.{type(client).__qualname__}"


def is_wave_server(client: Any) -> bool:
    """Say whether a client is ObsPy's own for Earthworm and Winston."""
    return getattr(type(client), "get_waveforms", None) is earthworm.Client.get_waveforms


def ask_through_router(
    client: BaseRoutingClient, rows: Sequence[Row]
) -> tuple[Stream, dict[Codes, Exception]]:
    """Give what the data centres sent, and the error of each row whose centre failed."""
    errors: dict[Codes, Exception] = {}

    def ask_each(split: dict[str, str], data_type: str, **options: Any) -> Stream | Inventory:
        whole = Stream() if data_type == "waveform" else Inventory()
        for url, lines in sorted(client._filter_requests(split).items()):
            try:
                centre = _centre(client, url)
                ask = getattr(centre, f"get_{data_type}s_bulk")
                whole += ask("".join(f"{key}={value}\n" for key, value in options.items()) + lines)
            except FDSNNoDataException:
                continue
            except Exception as error:
                routed = [line.split()[:2] for line in lines.splitlines()]
                for row in rows:
                    if any(all(map(_overlap, row, each)) for each in routed):
                        errors[row[:4]] = error
        return whole

    honest = copy.copy(client)
    honest._download_parallel = ask_each
    try:
        return honest.get_waveforms_bulk(list(rows)), errors
    except FDSNNoDataException:
        return Stream(), errors


def _overlap(one: Any, other: str) -> bool:
    return fnmatchcase(one, other) or fnmatchcase(other, one)


def _centre(router: BaseRoutingClient, url: str) -> fdsn.Client:
    own = router.credentials.get(urlparse(url).netloc, {})
    token = router.credentials.get("EIDA_TOKEN")
    # ObsPy remembers a discovery that failed in part, so it is made only to place a token.
    centre = fdsn.Client(url, timeout=router._timeout, _discover_services=bool(token), **own)
    if token and not own and centre._has_eida_auth:
        centre.set_eida_token(token)
    return centre


def wave_server_channels(client: earthworm.Client) -> list[Codes]:
    """Give a wave server's menu, since it takes no wildcards."""
    menu = waveserver.get_menu(client.host, client.port, timeout=client.timeout or _PATIENCE_S)
    if not menu:
        raise ConnectionError(
            "the wave server gave no list of its channels, and the inventory names none. "
            "Give an inventory with channels"
        )
    return [(row[3], row[1], row[4].replace("--", ""), row[2]) for row in menu]


def ask_wave_server(client: earthworm.Client, row: Row) -> Stream:
    """Give one channel, or fail if the server does."""
    network, station, location, channel, start, end = row
    request = (
        f"{station} {channel} {network} {location or '--'} {start.timestamp:f} {end.timestamp:f}"
    )
    with (
        socket.create_connection((client.host, client.port), client.timeout or _PATIENCE_S) as line,
        line.makefile("rb") as answer,
    ):
        line.sendall(f"GETSCNLRAW: waveloc {request}\n".encode())
        words = answer.readline().decode(errors="replace").split()
        flags = [word for word in words[6:7] or words[-1:] if word in waveserver.RETURNFLAG_KEY]
        if flags and flags[0] in _NOTHING_THERE:
            return Stream()
        if flags != ["F"]:
            said = waveserver.RETURNFLAG_KEY[flags[0]] if flags else "no answer"
            raise ConnectionError(f"the wave server gave {said!r}")
        if len(body := answer.read(int(words[-1]))) < int(words[-1]):
            raise ConnectionError("the wave server's answer broke off")
    return _traces(body, dict(network=network, station=station, location=location, channel=channel))


def _traces(body: bytes, codes: dict[str, str]) -> Stream:
    """Join the packets that follow each other to within half a sample."""
    runs: list[tuple[UTCDateTime, float, list[np.ndarray]]] = []
    at = count = 0
    while at < len(body):
        packet = waveserver.TraceBuf2()
        packet.parse_header(body[at : at + _HEADER_BYTES])
        samples = np.frombuffer(body, packet.input_type, packet.ndata, at + _HEADER_BYTES)
        at += _HEADER_BYTES + samples.nbytes
        same = runs and runs[-1][1] == packet.rate
        if not (same and abs((packet.start - runs[-1][0]) * packet.rate - count) < 0.5):
            runs.append((packet.start, packet.rate, []))
            count = 0
        runs[-1][2].append(samples)
        count += samples.size
    return Stream(
        [
            Trace(np.concatenate(parts), codes | {"starttime": start, "sampling_rate": rate_hz})
            for start, rate_hz, parts in runs
        ]
    )
