import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import obspy_waveloc as wl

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
        ("", "no header"),
        ("0,4.5,2.6\n", "no header"),
        ("depth_km,vp_km_s\n", "no rows"),
        (PLAIN.replace("6,3.5", "-6,3.5"), "line 4: Vp is -6"),
        (PLAIN.replace("6,3.5", "nan,3.5"), "line 4: Vp is nan"),
        (PLAIN.replace("6,3.5", "6,0"), "line 4: Vs is 0.*water"),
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
