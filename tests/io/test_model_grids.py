"""3-D models from files that other programs' libraries write."""

import numpy as np
import pytest
from netCDF4 import Dataset
from nllgrid import NLLGrid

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
    assert model.vp == pytest.approx(expected, rel=1e-5)
    assert model.vs == pytest.approx(expected / 1.7, rel=1e-5)


@pytest.mark.parametrize("projection", ["LAMBERT", "TRANS_MERC"])
def test_each_transform_puts_the_speeds_in_their_place(tmp_path, projection):
    grid, path = write_grid(tmp_path, projection=projection)
    expected = speed(*grid.project(22.15, 38.22), 6.3)
    assert at(wl.read_velocity_model(path), 38.22, 22.15, 6.3) == pytest.approx(expected, abs=1e-3)


def test_the_simple_transform_is_nonlinlocs(tmp_path):
    model = wl.read_velocity_model(write_grid(tmp_path, projection="SIMPLE")[1])
    expected = speed(0.15 * 111.111 * np.cos(np.radians(38.22)), -0.08 * 111.111, 6.3)
    assert at(model, 38.22, 22.15, 6.3) == pytest.approx(expected, abs=1e-4)


def test_rotcw_is_the_angle_of_north_clockwise_from_y(tmp_path):
    model = wl.read_velocity_model(write_grid(tmp_path, map_rot=30.0)[1])
    north = FRAME.origin(0, 10, 4, TIME)
    assert at(model, north.latitude, north.longitude, 4) == pytest.approx(
        speed(5, 8.66, 4), abs=1e-3
    )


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
