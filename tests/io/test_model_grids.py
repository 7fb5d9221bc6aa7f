"""3-D models from files that other programs' libraries write."""

import numpy as np
import pytest
from netCDF4 import Dataset
from nllgrid import NLLGrid
from pyproj import Proj

import obspy_waveloc as wl
from fieldlike import FRAME, TIME
from obspy_waveloc.models.gridded import GridField


def speed(x, y, depth):
    return 5 + 0.02 * x - 0.01 * y + 0.05 * depth


def at(model, latitude, longitude, depth_km, phase="P"):
    origin = wl.LocalFrame(latitude, longitude).origin(0, 0, depth_km, TIME)
    return GridField(model, phase)(*model.frame.position(origin)[:, None]).item()


def write_grid(folder, kind="SLOW_LEN", projection="AZIMUTHAL_EQUIDIST", **fields):
    for phase, ratio in ("S", 1.7), ("P", 1):
        grid = NLLGrid(nx=21, ny=16, nz=9, x_orig=-20, y_orig=-14, z_orig=-2, dx=2, dy=2, dz=2)
        centres = np.meshgrid(
            *(low + 1 + 2 * np.arange(n) for low, n in ((-20, 21), (-14, 16), (-2, 9))),
            indexing="ij",
        )
        v = speed(*centres) / ratio
        grid.array = {"SLOW_LEN": 2 / v, "VELOCITY": v, "VELOCITY_METERS": 1e3 * v, "SLOW2": v**-2}[
            kind
        ]
        grid.type, grid.proj_name, grid.proj_ellipsoid = kind, projection, "WGS-84"
        grid.orig_lat, grid.orig_lon, grid.first_std_paral, grid.second_std_paral = (
            38.3,
            22.0,
            37.0,
            40.0,
        )
        for name, value in fields.items():
            setattr(grid, name, value)
        grid.write_hdr_file(str(folder / f"model.{phase}.mod"))
        grid.write_buf_file(str(folder / f"model.{phase}.mod"))
    return grid, folder / "model.P.mod.hdr"


@pytest.mark.parametrize("kind", ["SLOW_LEN", "VELOCITY", "VELOCITY_METERS", "SLOW2"])
def test_a_nonlinloc_grid_is_the_array_at_its_cell_centres(tmp_path, kind):
    model = wl.read_velocity_model(
        write_grid(tmp_path, kind, float_type="DOUBLE" if kind == "SLOW2" else "FLOAT")[1]
    )
    assert (model.frame, model.x[0], model.y[0], model.depth[0]) == (FRAME, -19, -13, -1)
    expected = speed(*np.meshgrid(model.x, model.y, model.depth, indexing="ij"))
    assert model.vp == pytest.approx(expected, rel=3e-4)  # its sphere is not our ellipsoid
    assert model.vs == pytest.approx(expected / 1.7, rel=3e-4)  # its sphere is not our ellipsoid


@pytest.mark.parametrize("projection", ["LAMBERT", "TRANS_MERC"])
def test_each_transform_puts_the_speeds_in_their_place(tmp_path, projection):
    grid, path = write_grid(tmp_path, projection=projection)
    expected = speed(*grid.project(22.15, 38.22), 6.3)
    assert at(wl.read_velocity_model(path), 38.22, 22.15, 6.3) == pytest.approx(expected, abs=1e-3)


def test_the_simple_transform_is_nonlinlocs(tmp_path):
    model = wl.read_velocity_model(write_grid(tmp_path, projection="SIMPLE")[1])
    expected = speed(0.15 * 111.195 * np.cos(np.radians(38.22)), -0.08 * 111.195, 6.3)
    assert at(model, 38.22, 22.15, 6.3) == pytest.approx(expected, abs=1e-4)


def test_rotcw_is_the_angle_of_north_clockwise_from_y(tmp_path):
    model = wl.read_velocity_model(write_grid(tmp_path, map_rot=30.0)[1])
    north = FRAME.origin(0, 10, 4, TIME)
    assert at(model, north.latitude, north.longitude, 4) == pytest.approx(
        speed(5, 8.66, 4), abs=1e-3
    )


@pytest.mark.parametrize(
    ("transform", "projection"),
    [
        (
            "TRANS_MERC RefEllipsoid WGS-84 LatOrig 0 LongOrig 21 RotCW 0 UseFalseEasting 1 FalseEasting 500000 ScaleFactor 0.9996",
            Proj(proj="utm", zone=34, ellps="WGS84", units="km"),
        ),
        (
            "AZIMUTHAL_EQUIDIST RefEllipsoid WGS-84 LatOrig 37 LongOrig 21 RotCW 0",
            Proj(proj="aeqd", R=6378137, lat_0=37, lon_0=21, units="km"),
        ),
    ],
)
def test_a_grid_far_from_its_transforms_origin(tmp_path, transform, projection):
    _, path = write_grid(tmp_path)
    east_km, north_km = np.round(projection(22.0, 38.3))
    for phase in "PS":
        header = f"21 16 9 {east_km - 20} {north_km - 14} -2 2 2 2 SLOW_LEN FLOAT"
        (tmp_path / f"model.{phase}.mod.hdr").write_text(f"{header}\nTRANSFORM {transform}\n")
    x_km, y_km = projection(22.15, 38.22)
    expected = speed(x_km - east_km, y_km - north_km, 6.3)
    assert at(wl.read_velocity_model(path), 38.22, 22.15, 6.3) == pytest.approx(expected, abs=2e-4)


def write_nodes(path, x, y, value_at, fixed=""):
    depth = [-150, 0, 4, 10, 300]
    lines = [f" 1.0 {len(x)} {len(y)} 5", *("".join(f"{v:6.1f}" for v in a) for a in (x, y, depth))]
    rows = ["".join(f"{value_at(a, b, z):6.3f}" for a in x) for z in depth for b in y]
    path.write_text("\n".join([*lines, fixed, *rows, *[" 1.75" * len(x)] * len(rows)]))
    return path


@pytest.mark.parametrize("azimuths", [(90, 0), (47.2, -42.8), (270, 0)])
def test_simul_nodes_in_km_lie_along_the_given_axes(tmp_path, azimuths):
    nodes = [-900, -100, -20, 0, 10, 30, 1000]

    def value_at(x, y, z):
        return speed(*np.clip([x, y, z], -20, 30))

    path = write_nodes(tmp_path / "m", nodes, nodes, value_at, " 2 2 3\n 0 0 0\n 0 0 0")
    with pytest.raises(wl.InputError, match="--frame and --model-azimuths"):
        wl.read_velocity_model(path, frame=FRAME)
    model = wl.read_velocity_model(path, frame=FRAME, azimuths=azimuths)
    place = FRAME.origin(6, -9, 0, TIME)
    x_km, y_km = (6 * np.sin(each) - 9 * np.cos(each) for each in np.radians(azimuths))
    found = at(model, place.latitude, place.longitude, 5, "S")
    assert found == pytest.approx(speed(x_km, y_km, 5) / 1.75, abs=1e-3)
    assert (model.depth[0], model.depth[-1]) == (0, 10)


def test_tomodd_nodes_in_degrees_need_no_frame(tmp_path):
    longitudes, latitudes = [10, 21.5, 22, 22.5, 30], [30, 38, 38.5, 39, 50]

    def value_at(x, y, z):
        return 5 + np.clip(x - 22, -1, 1) - np.clip(y - 38, -1, 1) / 2

    model = wl.read_velocity_model(write_nodes(tmp_path / "MOD", longitudes, latitudes, value_at))
    assert at(model, 38.2, 22.3, 2) == pytest.approx(5.2, abs=2e-3)


def write_netcdf(path, longitudes=(22.0, 22.1, 22.2, 22.3), latitudes=(38.0, 38.1, 38.2), **speeds):
    with Dataset(path, "w") as dataset:
        for name, values in ("lon", longitudes), ("lat", latitudes), ("depth", [0, 2, 4]):
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", name)[:] = values
        for name, values in speeds.items():
            variable = dataset.createVariable(name, "f4", ("lon", "lat", "depth"))
            variable.units, variable.missing_value = "km.s-1", np.float32(99999)
            variable[:] = values
    return path


def test_netcdf_with_vs_alone_holes_and_water(tmp_path, caplog):
    vs = np.tile([2.0, 3.0, 3.5], (4, 3, 1))
    vs[0, 0], vs[1, 1, 2], vs[3, :, 0] = 99999, 99999, 0
    path = write_netcdf(tmp_path / "model", vs=vs)
    with pytest.raises(wl.InputError, match="Vs alone.*--vp-vs"):
        wl.read_velocity_model(path)
    model = wl.read_velocity_model(path, vp_vs=2)
    assert [at(model, 38.0, 22.0, z) for z in (0, 2, 4)] == pytest.approx([4, 6, 7])
    assert (at(model, 38.1, 22.1, 4), at(model, 38.1, 22.3, 0)) == pytest.approx((7, 6), abs=0.02)
    assert "4 of 36 nodes are holes" in caplog.text


def test_netcdf_that_is_global_or_impossible_is_refused(tmp_path):
    path = write_netcdf(tmp_path / "a.nc", np.arange(0, 360, 5), np.arange(-90, 91, 5), vp=6)
    with pytest.raises(wl.InputError, match="Cut out the part around your stations"):
        wl.read_velocity_model(path)
    with pytest.raises(wl.InputError, match="vp is 60 km/s at longitude 22, latitude 38"):
        wl.read_velocity_model(write_netcdf(tmp_path / "b.nc", vp=60))


def test_a_grid_with_no_transform_needs_a_frame(tmp_path):
    path = write_grid(tmp_path, projection="NONE")[1]
    with pytest.raises(wl.InputError, match="frame="):
        wl.read_velocity_model(path)
    assert wl.read_velocity_model(path, frame=FRAME).frame == FRAME


def test_a_short_buffer_is_refused(tmp_path):
    path = write_grid(tmp_path)[1]
    path.with_suffix(".buf").write_bytes(b"0000")
    with pytest.raises(wl.InputError, match="not the 12,096 bytes"):
        wl.read_velocity_model(path)


@pytest.mark.parametrize(("west", "metres"), [(21.5, False), (179.5, True)])
def test_netcdf_in_any_order_and_unit(tmp_path, west, metres):
    axes = {
        "depth": np.arange(-2.0, 20, 2),
        "latitude": np.linspace(38.6, 38, 13),
        "longitude": west + np.linspace(0, 1, 21),
    }
    depth, latitude, longitude = np.meshgrid(*axes.values(), indexing="ij")
    vp = np.ma.masked_where(depth < 0, 5 + (longitude - west) - (latitude - 38) + 0.05 * depth)
    axes["longitude"] = (axes["longitude"] + 180) % 360 - 180
    with Dataset(tmp_path / "model.nc", "w") as dataset:
        for name, values in axes.items():
            dataset.createDimension(name, values.size)
            dataset.createVariable(name, "f8", name)[:] = values * (
                1e3 if metres and name == "depth" else 1
            )
        dataset["depth"].units = "m" if metres else "km"
        dataset.createVariable("Vp", "f4", tuple(axes))[:] = vp * (1e3 if metres else 1)
        dataset["Vp"].units = "m.s-1" if metres else "km/s"
    model = wl.read_velocity_model(tmp_path / "model.nc")
    assert at(model, 38.2, west + 0.7, 5) == pytest.approx(5.75, abs=1e-3)
    assert at(model, 38.2, west + 0.7, -1.5) == pytest.approx(
        5.5, abs=1e-3
    )  # air takes the ground's


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vp": np.full((2, 3), 5.0)}, r"give \(nx, nz\) = \(3, 2\)"),
        ({"vp": [[5, 5], [5, np.nan], [5, 5]]}, r"Vp is nan at node \(1, 1\)"),
        ({"vs": np.full((3, 2), 6.0)}, "below Vp"),
        ({"x": [0, 2, 1]}, "increasing"),
    ],
)
def test_bad_grids_are_refused(change, message):
    with pytest.raises(wl.InputError, match=message):
        wl.GriddedModel(
            FRAME, **{"x": [0, 1, 2], "depth": [0, 1], "vp": np.full((3, 2), 5.0)} | change
        )


@pytest.mark.parametrize(
    ("attributes", "values"),
    [
        ({"positive": "Up"}, [0, -2, -4]),
        ({"Positive": " UP"}, [0, -2, -4]),
        ({"positive": "Down"}, [0, 2, 4]),
        ({"standard_name": "altitude"}, [0, -2, -4]),
        ({}, [0, -2, -4]),
    ],
)
def test_a_netcdf_axis_may_be_a_height(tmp_path, attributes, values):
    path = write_netcdf(tmp_path / "a.nc", vp=np.tile([4.0, 5, 6], (4, 3, 1)))
    with Dataset(path, "a") as dataset:
        dataset["depth"][:] = values
        dataset["depth"].setncatts(attributes)
    assert at(wl.read_velocity_model(path), 38.1, 22.1, 3) == pytest.approx(5.5)
