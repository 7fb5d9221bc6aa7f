"""ObsPy's real clients against small servers: a refusal is never taken for no data."""

from contextlib import ExitStack

import pytest
from obspy import Stream
from obspy.clients import earthworm, fdsn

import obspy_waveloc as wl
import servers
from fieldlike import FRAME, STATIONS, TIME, three_component_inventory
from obspy_waveloc.archive.opening import open_archive
from obspy_waveloc.network.stations import StationIndex


def fetched(client, inventory=None):
    archive = open_archive(client, StationIndex(inventory or three_component_inventory()))
    records = archive.order(TIME - 10, TIME + 10).fetch()
    return {trace.stats.station for trace in records.content}, records.missing


def table(network, prefix):
    inventory = FRAME.inventory({prefix + code: place for code, place in STATIONS.items()})
    inventory[0].code = network
    for station in inventory[0]:
        station.channels = []
    return inventory


def scan(locator, client, folder):
    span = {"starttime": TIME - 1, "endtime": TIME + 1}
    catalog = wl.scan_catalog(locator, client, **span, run_folder=folder, workers=1)
    used = [event.origins[0].quality.used_station_count for event in catalog]
    return used, "\n".join(each.text for each in catalog.comments)


@pytest.mark.parametrize(
    ("kind", "service"),
    [
        ("earthscope-federator", "dataselect"),
        ("eida-routing", "dataselect"),
        ("eida-routing", "station"),
    ],
)
def test_a_centre_that_fails_behind_a_router(kind, service, counts, locator, tmp_path, pauses):
    statuses, inventory = {service: 503}, three_component_inventory()
    with (
        servers.centre(counts, inventory) as good,
        servers.centre(
            counts, inventory, lambda path: statuses.get(path.split("/")[2], 200)
        ) as bad,
        servers.router(kind, lambda station: bad if station in ("ECHO", "GOLF") else good) as url,
    ):
        client = fdsn.RoutingClient(kind, url=url)
        used, said = scan(locator, client, tmp_path)
        assert (used, pauses[:4]) == ([6], [1, 2, 4, 8])
        assert "Could not get XX.ECHO, XX.GOLF: FDSNServiceUnavailable" in said
        statuses[service] = 204
        assert fetched(client) == (set(STATIONS) - {"ECHO", "GOLF"}, {})
        statuses.clear()
        assert scan(locator, client, tmp_path)[0] == [8]


@pytest.mark.parametrize("status", [404, 500, 403])
def test_an_error_page_is_a_refusal_whatever_it_says(status, counts):
    with servers.centre(counts, status=lambda _: status) as url:
        found, missing = fetched(fdsn.Client(url, _discover_services=False))
    assert (found, len(missing)) == (set(), 8)


@pytest.mark.parametrize("trouble", ["silence", "half", "FU", "FC", "FN", "FG", "FL"])
def test_a_wave_server_that_fails_and_one_that_has_nothing(trouble, counts):
    with servers.wave_server(
        counts, lambda station: (station == "ECHO" and trouble) or None
    ) as port:
        found, missing = fetched(earthworm.Client("127.0.0.1", port, timeout=5))
    assert found == set(STATIONS) - {"ECHO"}
    assert list(missing) == ["XX.ECHO"] * (trouble not in ("FN", "FG", "FL"))


def test_a_station_table_takes_its_channels_from_the_wave_servers_menu(counts):
    for menu in True, False:
        with servers.wave_server(counts, menu=menu) as port:
            found, missing = fetched(earthworm.Client("127.0.0.1", port), table("XX", ""))
        assert (len(found), len(missing)) == (8 * menu, 8 - 8 * menu)
    assert "Give an inventory with channels" in missing["XX.ALFA"]


def test_names_that_run_network_and_station_together(counts):
    inventory = table("", "XX")
    with servers.centre(counts) as url:
        assert fetched(fdsn.Client(url, _discover_services=False), inventory) == (set(STATIONS), {})


class Own:
    def __init__(self, stream):
        self.stream = stream

    def get_waveforms(self, *row):
        return self.stream.select(*row[:4]).slice(*row[4:])


@pytest.mark.parametrize("kind", ["wave server", "router", "centre", "own"])
def test_a_run_folder_never_gives_another_sources_results(kind, counts, locator, tmp_path):
    with ExitStack() as stack:

        def client_of(stream):
            if kind == "wave server":
                return earthworm.Client(
                    "127.0.0.1", stack.enter_context(servers.wave_server(stream))
                )
            url = stack.enter_context(servers.centre(stream))
            if kind == "router":
                url = stack.enter_context(
                    servers.router("earthscope-federator", lambda _, u=url: u)
                )
                return fdsn.RoutingClient("earthscope-federator", url=url)
            return Own(stream) if kind == "own" else fdsn.Client(url, _discover_services=False)

        wrong, right = client_of(Stream()), client_of(counts)
        used, said = scan(locator, wrong, tmp_path)
        assert (used, scan(locator, right, tmp_path)[0]) == ([], [8])
    assert "No records of XX.ALFA, XX.BRAV" in said
