"""Other programs' station lists. Each holds XX.ALFA at 38.5125° S, 122.25° W and 300 m."""

import csv

import pytest

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL_CSV,
    SHARED,
    SOURCE_KM,
    STATIONS,
    TIME,
    field_records,
    needs_shared,
)
from obspy_waveloc.cli import main
from obspy_waveloc.network.stations import StationIndex

LISTS = {
    "velest": "(a4,f7.4,a1,1x,f8.4,a1,1x,i5,1x,i1)\nALFA38.5125S 122.2500W   300 1\n\n",
    "velest, wider": "(a6,1x,f8.5,a1,2x,f9.5,a1,i6)\nALFA   38.51250S  122.25000W   300\n",
    "velest, no format": "ALFA38.5125S 122.2500W  300 1   1  0.00\n",
    "hypoinverse": "ALFA  XX  HHZ  38 30.7500S122 15.0000W 300\nALFA  XX  HHN  38 30.7500S122 15.0000W 300",
    "hypoinverse, blank west": "ALFA  XX ZHHZ  38 30.7500S122 15.0000  3000.0",
    "seisan": "RESET TEST(02)=500.0\n\n  ALFA3830.75S12215.00W 300\n\n  6.2   0.0\n",
    "seisan, implied point": "  ALFA3830750S12215000W 300\n",
    "gtsrce": "#GTSRCE label\nGTSRCE XX_ALFA_-- LATLON -38.5125 -122.25 0.2 0.5\n",
    "locsrce in metres": "LOCSRCE ALFA LATLON -38.5125 -122.25 0 300.0\n",
    "gtsrce, minutes": "GTSRCE ALFA LATLONDM 38 30.75 S 122 15 W 0 0.3\n",
    "gtsrce, seconds": "GTSRCE ALFA LATLONDS 38 30 45 S 122 15 0 W 0 0.3\n",
    "gtsrce, xyz": "TRANS SIMPLE -38.6125 -122.25 0\nGTSRCE ALFA XYZ 0 11.119508 0 0.3\n",
    "hypodd": "XXALFA -38.5125 -122.25 300\n",
    "growclust": "ALFA   -38.5125 -122.2500  300\r\n",
    "real": "-122.25 -38.5125 XX ALFA HHZ 0.3\n",
    "pyrocko": "XX.ALFA.  -38.5125 -122.25 350.0 50.0 A farm\n  HHZ 0 -90 1\n  HHN NaN NaN 1\n",
    "quakemigrate": "Latitude,Longitude,Elevation,Name\n-38.5125,-122.25,0.3,ALFA\n",
    "two names": 'Name,Station,Lat (°S),Lon (°W),Elevation (m a.s.l.)\n"Top\nfarm",ALFA,38.5125,122.25,300',
    "signed west": "Station ID,Latitude (°N),Longitude (°W),Elevation [ft]\nXX.ALFA,-38.5125,-122.25,984.252",
    "row of units": "station;lat;lon;elevation\n;deg;deg;km\nALFA;38°30'45\"S;122,25 W;0,3\n",
}


def receiver(path, codes=("XX", "ALFA", "", "HHZ"), **options):
    (found,), _ = StationIndex(wl.read_stations(path, **options)).match([codes], TIME)
    return found


@pytest.mark.parametrize("name", LISTS)
def test_a_list_is_recognised_by_its_content(tmp_path, name):
    (tmp_path / "list").write_text(LISTS[name], encoding="utf-8")
    found = receiver(tmp_path / "list")
    assert found.place == pytest.approx((-38.5125, -122.25, -0.3), abs=1e-6)
    assert found.vertical


def test_seisans_minus_in_the_first_column_is_the_elevations(tmp_path):
    (tmp_path / "list").write_text("-ALFA 3830.75S12215.00W4728\n")
    assert receiver(tmp_path / "list").depth_km == 4.728


def test_two_sensors_of_a_station_keep_their_own_depths(tmp_path):
    lines = [
        f"GTSRCE XX_ALFA_{code} LATLON 38 22 {km} 0.3" for code, km in (("00", 0), ("10", 0.2))
    ]
    (tmp_path / "list").write_text("\n".join(lines))
    depths_km = [
        receiver(tmp_path / "list", ("XX", "ALFA", c, "HHZ")).depth_km for c in ("00", "10")
    ]
    assert depths_km == pytest.approx([-0.3, -0.1])


def test_columns_settle_order_and_unit(tmp_path):
    (tmp_path / "list").write_text("22.25 38.5 0.3 ALFA spare\n")
    found = receiver(tmp_path / "list", columns="lon lat elevation_km station")
    assert found.place == (38.5, 22.25, -0.3)


def test_a_mine_in_x_and_y_is_checked_and_located_in_its_frame(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = [f"{code},{1e3 * x},{1e3 * y},{-1e3 * z}" for code, (x, y, z) in STATIONS.items()]
    (tmp_path / "stations.csv").write_text("\n".join(["station,x_m,y_m,z_m", *rows]))
    (tmp_path / "model.csv").write_text(MODEL_CSV)
    (tmp_path / "in").mkdir()
    field_records().write("in/one.mseed")
    common = (
        f"in --inventory stations.csv --model model.csv --frequency 2.5 --frame {FRAME.latitude} 22"
    )
    assert main(f"check {common}".split()) == 0
    error = capsys.readouterr().err
    assert "8 stations; the first is ALFA at 38.23" in error
    assert "z was taken to point up" in error
    assert "Vp 4.8 to 6.4 km/s" in error
    assert main(f"locate {common}".split()) == 0
    words = capsys.readouterr().out.partition("In frame")[2].split()
    assert [float(words[n]) for n in (1, 4, 7)] == pytest.approx([1300, -2100, -5200], abs=150)
    assert main(f"catalog {common} --workers 1 -o a.xml --csv a.csv".split()) == 0
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (float(row["x_km"]), float(row["y_km"])) == pytest.approx(SOURCE_KM[:2], abs=0.1)


@needs_shared
@pytest.mark.parametrize(
    ("name", "first"),
    {
        "velest_alps.sta": ("8X01", 42.775, 17.3627, 77),
        "hypoinverse_ridgecrest.sta": ("CCC", 35.52495, -117.36453, 670),
        "seisan_nepal_STATION0.HYP": ("BADN", 28.73333, 81.16667, 1556),
        "nonlinloc_alaska_stations.txt": ("8040", 61.21349, -149.89328, 28),
        "nonlinloc_metres_stations.nll": ("AVM", 35.06562, -116.61549, 708.5),
        "hypodd_station.dat": ("NCJNA", 37.176998, -121.844666, 0),
        "real_station.dat": ("ADO", 34.55046, -117.43391, 908),
        "growclust_stlist.txt": ("PAH", 39.7106, -119.3854, 1520),
        "pyrocko_stations.pf": ("ARV", 35.1269, -118.83009, 258),
        "quakemigrate_stations.txt": ("ASK", 65.05194, -16.64806, 955),
        "axial_obs_stations.csv": ("AXAS1", 45.936, -130.013, -1516),
    }.items(),
)
def test_users_own_lists(name, first):
    station = wl.read_stations(SHARED / "data" / "formats" / name)[0][0]
    found = station.code, station.latitude, station.longitude, station.elevation
    assert found == pytest.approx(first, abs=1e-5)


HYPO71 = "  AAA 6012.00N  512.00E  50\n  BBB 6018.00N  530.00  120\n"
VELEST = "(a4,f7.4,a1,1x,f8.4,a1,1x,i4,1x,i1,1x,i3,1x,f5.2,2x,f5.2)\nAAA 36.1000N   5.1000W  100\n"
NONLINLOC = "GTSRCE BBB LATLON 60.3 5.5 0 0.1\n"


@pytest.mark.parametrize(
    ("name", "text", "longitude", "note"),
    [
        ("STATION0.HYP", HYPO71, 5.5, "BBB, is east to SEISAN"),
        ("list", f"{HYPO71}\n  6.2       0.0\n", 5.5, "BBB, is east to SEISAN"),
        ("list", HYPO71, -5.5, "BBB, is west to HYPO71"),
        ("list", " *BBB 6018.00N  530.00E 120\n", 5.5, "weights of BBB"),
        ("list", "  BBB 6018.00N  530.00E 120  0.25\n", 5.5, "delays of BBB"),
        ("list", "  BBB 6018.00N  530.00E 120  0.00 0.00 -0.2\n", 5.5, "corrections of BBB"),
        ("list", "  BBB 6018.00N  530.00E 120       ! since 1999\n", 5.5, ""),
        ("list", VELEST + "BBB 36.2000N   5.5000   100\n", -5.5, "BBB, is west to VELEST"),
        ("list", "BBB 36.2000N   5.5000   100\n", -5.5, "BBB, is west to VELEST"),
        ("list", VELEST + "BBB  362000n    55000e  100 1   2  0.00   0.00\n", 5.5, ""),
        ("list", VELEST + "BBB 36.2000N   5.5000E  100 1   2  0.00  -0.12\n", 5.5, "delays of BBB"),
        ("list", "BBB   XX  HHZ  38  307500S  5  300000E 300\n", 5.5, ""),
        ("list", "BBB   XX  HHZ *38 30.7500S  5 30.0000E 300\n", 5.5, "weights of BBB"),
        ("list", "BBB   XX  HHZ  38 30.7500S  5 30.0000E 3000.2     0.15\n", 5.5, "delays of BBB"),
        ("list", NONLINLOC + "LOCDELAY BBB P 1 0.2\n", 5.5, "delays of BBB"),
        ("list", NONLINLOC + "LOCEXCLUDE BBB P\n", 5.5, "LOCEXCLUDE is not applied to BBB"),
        ("list", NONLINLOC + "INCLUDE lost.in\n", 5.5, "lost.in, which was not found"),
        ("list", "TRANS NONE\n" + NONLINLOC, 5.5, "takes LATLON for km"),
        ("list", "TRANS SDC 0 0 0\nTRANS SDC 9 5.5 0\nGTSRCE BBB XYZ 0 1 0 0.1\n", 5.5, ""),
        ("list", "XX.BBB. 60.3 5.5 100 0\n  HHZ 0 -90 2.5\n", 5.5, "gains of BBB"),
    ],
)
def test_what_changes_a_lists_meaning_is_honoured_or_noted(
    name, text, longitude, note, tmp_path, caplog
):
    (tmp_path / name).write_text(text)
    station = wl.read_stations(tmp_path / name).select(station="BBB")[0][0]
    assert station.longitude == pytest.approx(longitude)
    assert note in caplog.text
    assert bool(note) == bool(caplog.text)


def test_a_sign_and_a_hemisphere_that_cancel_are_refused(tmp_path):
    (tmp_path / "list").write_text(VELEST + "BBB 36.2000N  -5.5000   100\n")
    with pytest.raises(wl.InputError, match="turns it round twice"):
        wl.read_stations(tmp_path / "list")
