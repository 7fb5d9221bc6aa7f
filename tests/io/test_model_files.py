from pathlib import Path

import numpy as np
import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import obspy_waveloc as wl
from fieldlike import SHARED, needs_shared

PLAIN = "depth_km,vp_km_s,vs_km_s\n-1,4.5,2.6\n3,4.5,2.6\n3,6,3.5\n"
PROBES_KM = [-5, 0, 2.9, 3.1, 50]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")

    def read(content, name="model.csv", **options):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return wl.read_velocity_model(folder / name, **options)

    return read


def assert_is_the_plain_model(model):
    assert model.speed_km_s("P", PROBES_KM) == pytest.approx([4.5, 4.5, 4.5, 6, 6])
    assert model.speed_km_s("S", PROBES_KM) == pytest.approx([2.6, 2.6, 2.6, 3.5, 3.5])


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace("-", "\N{MINUS SIGN}"),
        PLAIN.upper(),
        "# " + PLAIN,
        ("Modèle de Corinthe,,\n\n" + PLAIN + ",,\n\n# end\n").encode("cp1252"),
        'Vs (km/s),"Vp (km/s)",rho,Depth [km]\n2.6,4.5,2,-1\n2.6,"4,5",2,3\n3.5,6,3,3\n',
        "depth_m,vp_m_s,vs_m_s\n-1000,4500,2600\n3000,4500,2600\n3000,6000,3500\n",
        "depth_km,vp,vs\n-1,4500,2600\n3,4500,2600\n3,6000,3500\n",
        "top_km,vp,vs\n-1,4.5,2.6\n3,6,3.5\n",
        'top_m,vp,vs\n"-1,000",4.5,2.6\n"3,000",6,3.5\n',
        "top_m;vp;vs\n-1.000;4,5;2,6\n3\N{NO-BREAK SPACE}000;6;3,5\n",
        "top,vp,vs\nm,m/s,m/s\n-1000,4500,2600\n3000,6000,3500\n",
        "top vp vs\n(km) (km/s) (km/s)\n-1 4.5 2.6\n#2 5 3\n3 6 3.5\n",
        '"top\n(km)",vp,vs,rock\n-1,4.5,2.6,"sand,\n7,8,4"\n3,6,3.5,5" cores\n',
    ],
)
def test_csv_as_people_save_it(read, content):
    assert_is_the_plain_model(read(content))


def test_speeds_are_linear_between_rows_and_vs_is_optional(read):
    model = read("depth_km,vp_km_s\n0,4\n10,6\n")
    assert model.speed_km_s("P", 2.5) == 4.5
    assert model.phases == ("P",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("0,4.5,2.6\n", "no header"),
        ("depth_km,vp_km_s\n", "no rows"),
        (PLAIN.replace("6,3.5", "-6,3.5"), "line 4: Vp is -6"),
        (PLAIN.replace("6,3.5", "nan,3.5"), "line 4: Vp is nan"),
        (PLAIN.replace("6,3.5", "6,0"), "line 4: Vs is 0.*water on top"),
        (PLAIN.replace("6,3.5", "6,6.5"), "line 4: Vs 6.5 km/s is not below Vp"),
        (PLAIN.replace("6,3.5", "6,"), "line 4, vs_km_s: '' is not a number"),
        (PLAIN.replace("6,3.5", "fast,3.5"), "line 4, vp_km_s: 'fast' is not a number"),
        (PLAIN.replace("3,6,", "2,6,"), "line 4: depth 2 km follows 3 km"),
        (PLAIN.replace("4.5", "4,5"), "line 2 has more cells"),
        (PLAIN.replace("4.5", "4500"), "line 2: Vp is 4500"),
        ("depth,vp\n0,4500\n300,6000\n", "unit.*'depth' is unclear"),
        ("depth_km,vp,vs_ft_s\n0,4.5,8500\n", "unit.*'vs_ft_s' is unclear"),
        ("depth_km,vp,vp\n0,4.5,5\n", "several columns"),
    ],
)
def test_a_bad_table_is_refused_with_its_line_and_value(read, content, message):
    with pytest.raises(wl.InputError, match=message):
        read(content)


def test_bad_arrays_are_refused():
    with pytest.raises(wl.InputError, match="row 2: Vp is 0"):
        wl.LayeredModel([0, 1], [5, 0])
    with pytest.raises(wl.InputError, match="one speed of each kind a depth"):
        wl.LayeredModel([0, 1], [5])


@given(
    st.lists(st.tuples(st.floats(0.01, 50), st.floats(0.5, 9)), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (" ", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_table_reads_back_exactly(read, rows, marks, encoding):
    depths, speeds = np.cumsum([row[0] for row in rows]).tolist(), [row[1] for row in rows]
    lines = [("depth_km", "vp_km_s"), *zip(depths, speeds, strict=True)]
    text = "\n".join(marks[0].join(str(v).replace(".", marks[1]) for v in line) for line in lines)
    model = read(text.encode(encoding))
    assert (model.depth.tolist(), model.vp.tolist()) == (depths, speeds)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.nd", "-1 4.5 2.6 2.4\n3 4.5 2.6 2.4\nmantle\n3 6 3.5 2.7 500 200 # Moho\n"),
        (
            "a.nd",
            "-1 4.5 2.6\n3 4.5 2.6\n3 6 3.5\n2891 6 3.5\nouter-core\n2891 8 0\n5150 10 0\ninner-core\n5150 11 3.5",
        ),
        ("a.tvel", "model - P\n1 2 3 a title\n-1 4.5 2.6 2.4\n3 4.5 2.6 2.4\n3 6 3.5 2.7\n"),
        (
            "nlloc.in",
            "VGTYPE P\n#LAYER 0 1 0 1 0 1 0\nLAYER -1 4.5 0 2.6 0 2.7 0\nLAYER 3 6.0 0.00 3.5 0 2.7 0\n",
        ),
        (
            "a.mod",
            " title\n 2        vel,depth,vdamp,phase (f5.2,5x,f7.2,2x,f7.3,3x,a1)\n"
            " 4.50       -1.00    001.00   P-VELOCITY MODEL\n 6.00        3.00    001.00\n"
            " 3\n 2.60       -1.00    001.00   S-VELOCITY MODEL\n 2.60  1.0 1.0\n 3.50  3.00 1.0\n",
        ),
    ],
)
def test_other_programs_formats(read, name, content):
    assert_is_the_plain_model(read(content, name))
    assert_is_the_plain_model(read(content.replace("1 2 3 ", ""), "no-telling-name"))


SEISAN = "RESET TEST(02)=500.0\n\n  ALFA3818.00N 22 0.00E 100\n\n{}\n\n{}\nBER\n"


@pytest.mark.parametrize(
    "content",
    [
        SEISAN.format("  4.5   -1.0    2.6\n  6.0    3.0    3.5  N", "15.0 1000.1500. 1.74"),
        SEISAN.format("  4.5   -1.0    2.6\n  6.0    3.0      N", "10.  50. 350. 1.7142857 ! x"),
        "Crustal model  OURS\nnumber of layers\n  2\nParameters of the layers\n"
        "depth of layer top(km) Vp(km/s) Vs(km/s) Rho(g/cm**3) Qp Qs\n"
        "-1.0 4.5 2.6 2.4 300 150\n3.0 6.0 3.5 2.7 300 150\n*******\n",
        "-1.0 4.5 2.6\n3.0 4.5 2.6\n3.0 6.0 3.5\n",
    ],
)
def test_seisan_isola_and_growclust(read, content):
    assert_is_the_plain_model(read(content, "model.txt"))


def test_seisans_control_line_may_have_columns_that_touch(read):
    model = read(SEISAN.format("  6.0    0.0", "15.0 1000.1500. 1.50"), "STATION0.HYP")
    assert model.vs.tolist() == [4.0]


def test_growclusts_zeros_mean_no_vs(read):
    content = "-1 4.5 0\n3 4.5 0\n3 6 0\n"
    assert read(content, "vzmodel.txt").phases == ("P",)
    assert read(content, "vzmodel.txt", vp_vs=1.5).vs.tolist() == [3, 3, 4]


def test_a_hypoinverse_pair_by_its_names_or_as_given(tmp_path):
    for name in "crust_p.cre", "fast":
        (tmp_path / name).write_text("P model\n 4.5  0.0\n 6.0  3.0\n")
    for name in "crust_s.cre", "slow":
        (tmp_path / name).write_text("S model\n 2.6  0.0\n 2.6  1.0\n 3.5  3.0\n")
    assert_is_the_plain_model(wl.read_velocity_model(tmp_path / "crust_p.cre"))
    assert_is_the_plain_model(wl.read_velocity_model(tmp_path / "crust_s.cre"))
    assert_is_the_plain_model(wl.read_velocity_model(tmp_path / "fast", s_model=tmp_path / "slow"))


def test_columns_settle_what_a_file_leaves_open(read):
    assert_is_the_plain_model(read("4.5 2.6 -1\n6 3.5 3\n", columns="vp vs top_km"))
    content = "z;a;b\n-1000;4500;2600\n3000;6000;3500\n"
    assert_is_the_plain_model(read(content, columns="top_m,vp_m_s,vs_m_s"))


def test_water_on_top_is_set_aside_with_a_note(read, caplog):
    model = read("top_km,vp,vs\n0,1.5,0\n2,4.5,2.6\n3,6,3.5\n")
    assert_is_the_plain_model(model)
    assert model.depth[0] == 2
    assert "water, down to 2 km, was set aside" in caplog.text


@pytest.mark.parametrize(
    "rows", [" 4.50 0.00\n 6.0013.00", "  450    0\n  600 1300", "4.5 0\n6 13", "4.50 0.0\n6.00 13"]
)
def test_hypoinverse_columns_may_touch_or_imply_decimals(read, rows):
    model = read(f"My model 1\n{rows}\n", "a.crh", vp_vs=1.5)
    assert model.speed_km_s("S", [-1, 12.9, 13.1]) == pytest.approx([3, 3, 4])


def test_nonlinloc_gradients_and_the_last_layer_extend(read):
    model = read("LAYER 0 4 0.2 2 0.1 2.7 0\nLAYER 5 6 0.01 3.5 0 2.7 0\n", "layers")
    assert model.speed_km_s("P", [-2, 2.5, 5.001, 55]) == pytest.approx([4, 4.5, 6, 6.5], abs=1e-4)


def test_obspys_own_iasp91_is_read():
    model = wl.read_velocity_model(Path(obspy.__file__).parent / "taup" / "data" / "iasp91.tvel")
    assert model.speed_km_s("P", [10, 30, 35]) == pytest.approx([5.8, 6.5, 8.04])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.nd", "0 3.8 1.9\n2 1.5 0\n2 5 3\n", "line 2: Vs is 0"),
        ("a.txt", "0 4.5 2.6\n3 6 3.5\n", "no known format.*VELEST.*--model-columns"),
        ("a.csv", PLAIN.replace("3,6,", "#DIV/0!,6,"), "line 4, depth_km: '#DIV/0!' is not a"),
        ("a.nd", "0 4 2\n#N/A 5 3\n3 6 3.5\n", "line 2: '#N/A' is not a number"),
        ("a.csv", "depth,vp\nkm,ft/s\n0,15000\n", "unit.*ft/s.*unclear"),
        ("a.crh", "S model\n 2.60 0.00\n", "holds S speeds.*--s-model"),
        ("a.dat", "Crust\nnumber of layers\n 2\n0 4.5 2.6 2.4 99 99\n", "announces 2 layers"),
        ("a.nd", "0 5\n", "line 1: '0 5' is too short"),
        ("a.tvel", "title\ntitle\n", "no layers"),
        ("a.mod", "title\n3\n5.0 0 1\n", "3 layers are announced"),
        ("a.crh", "name\n 5.00 3.00\n 6.00 1.00\n", "line 3: depth 1 km follows 3 km"),
    ],
)
def test_bad_files_of_other_programs(read, name, content, message):
    with pytest.raises(wl.InputError, match=message):
        read(content, name)


@given(
    st.sampled_from(["a.csv", "a.nd", "a.tvel", "a.mod", "a.crh", "a.hdr"]),
    st.lists(
        st.lists(
            st.sampled_from(
                ["0", "2", "5.5", "-1", "nan", "1e999", "LAYER", "depth", "vp", '"', ""]
            ),
            max_size=7,
        ),
        max_size=6,
    ),
)
def test_any_text_gives_a_sound_model_or_an_input_error(read, name, rows):
    try:
        model = read("\n".join(" ".join(row) for row in rows), name)
    except wl.InputError:
        return
    assert 0 < model.speed_km_s("P", 1.0) < 20


@needs_shared
@pytest.mark.parametrize(
    ("name", "vp", "vs"),
    [
        ("hypoinverse_p.cre", 6.3, 3.6),
        ("seisan_norway_STATION0.HYP", 6.2, 6.2 / 1.74),
        ("seisan_nepal_STATION0.HYP", 5.8, 5.8 / 1.75),
        ("pyrocko_ak135.nd", 5.8, 3.2),
        ("isola_iberia.dat", 6.1, 3.49),
    ],
)
def test_users_own_models_at_8_km(name, vp, vs):
    model = wl.read_velocity_model(SHARED / "data" / "formats" / name)
    assert [model.speed_km_s(phase, 8) for phase in "PS"] == pytest.approx([vp, vs])


LAYER = "LAYER -1 4.5 0 2.6 0 2.7 0\n"


def test_nonlinlocs_includes_are_followed_from_where_it_is_run(tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "all.in").write_text("INCLUDE run/top.in\nINCLUDE deep.in\n")
    (tmp_path / "run" / "top.in").write_text(LAYER + "INCLUDE all.in\n")
    (tmp_path / "run" / "deep.in").write_text("LAYER 3 6 0 3.5 0 2.7 0\nGTSRCE A LATLON 1 2 0 0\n")
    assert_is_the_plain_model(wl.read_velocity_model(tmp_path / "run" / "all.in"))
    assert wl.read_stations(tmp_path / "run" / "all.in")[0][0].longitude == 2


@pytest.mark.parametrize("body", ["POLYGON2 1 4 0 2.5", "SPHERE 5 0 0 2 3 2 2", "SURFACE a.grd 0"])
def test_nonlinlocs_bodies_are_refused(read, body):
    with pytest.raises(wl.InputError, match=f"line 2: {body.split()[0]} adds a body.*Vel2Grid"):
        read(f"{LAYER}{body}\n", "control")


@pytest.mark.parametrize(
    ("name", "content", "note"),
    [
        ("control", LAYER + "LOCMETH EDT_OT_WT 9999 4 -1 -1 1.68 6\n", "Vp over 1.68"),
        (
            "a.hyp",
            "RESET TEST(40)=1.0\n\n  AAA 6012.00N  512.00E  50\n\n  6.2    0.0\n",
            "highest station",
        ),
        ("a.crh", "Name\n 5.50 0.00\n 6.30 4.00\n", "from the stations"),
        ("a.cre", "Name\n 5.50 0.00\n 6.30 4.00\n", "from a datum"),
        ("a.mod", "Name\n" + " 1\n 5.00  0.00 1.0\n 1\n 3.00  0.00 1.0\n" * 2, "first two blocks"),
    ],
)
def test_what_a_model_means_beyond_its_layers_is_noted(read, name, content, note, caplog):
    read(content, name)
    assert note in caplog.text
