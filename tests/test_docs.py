"""The manual's code and the examples run as written."""

import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from dataclasses import fields
from pathlib import Path
from urllib.parse import urlparse

import obspy
import pytest

import obspy_waveloc as wl
from obspy_waveloc.cli.demo import DATA

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A folder with the files that the pages speak of."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for name in "waveforms.mseed", "stations.xml", "model.csv":
        shutil.copy(DATA / name, name)
    shutil.copytree(DATA.with_name("demo-centroid"), "regional")
    shutil.copytree(DATA.with_name("demo-scan"), "swarm")
    shutil.copytree(DATA.with_name("demo-source"), "quake")
    Path("regional/truth.xml").unlink()  # the demos leave no truth, but one leaves a catalogue
    Path("swarm/truth.xml").rename("swarm/catalog.xml")
    for number, folder in enumerate(["event", "events/first", "events/second"]):
        Path(folder).mkdir(parents=True)
        stream = obspy.read("waveforms.mseed")
        for trace in stream:
            trace.stats.starttime += 600 * number
        stream.write(f"{folder}/records.mseed")
    Path("quakes").mkdir()
    stream = obspy.read("quake/waveforms.mseed")
    for number in range(3):
        stream.write(f"quakes/{number}.mseed")
        for trace in stream:
            trace.stats.starttime += 600
    return tmp_path


def example(name, *arguments):
    done = subprocess.run(
        [sys.executable, ROOT / "examples" / name, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name
)
def test_a_pages_code_runs(desk, page):
    names = {"__name__": "page"}
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(code, names)
        else:
            done = subprocess.run(["bash", "-ec", code], capture_output=True, text=True)
            assert done.returncode == 0, done.stderr


def test_links_lead_somewhere_and_the_reference_is_whole():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)", page.read_text()):
            text = (page.parent / target).read_text(errors="ignore")
            headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
            anchors = [re.sub("[',]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in ["", *anchors], (page.name, target)
    reference, settings = (
        (ROOT / "docs" / name).read_text() for name in ("reference.md", "settings.md")
    )
    assert [name for name in wl.__all__ if f"`{name}" not in reference] == []
    assert [each.name for each in fields(wl.Settings) if f"`{each.name}`" not in settings] == []


@pytest.mark.slow
def test_locate_event(desk):
    assert "latitude: -38.71" in example("locate_event.py", ".")
    assert (desk / "misfit.png").exists()


@pytest.mark.slow
def test_master_event(desk):
    out = example(
        "master_event.py", "waveforms.mseed", "event/records.mseed", "stations.xml", "model.csv"
    )
    assert re.fullmatch(r"preliminary: -?\d m east, -?\d m north, -?\d m down\n", out)


@pytest.mark.slow
def test_the_papers_quick_reproduction(desk):
    out = example("reproduce_paper.py", "--quick", "-o", "paper")
    assert len(list((desk / "paper").glob("*.png"))) == 5
    assert out.count("| robust | wide | 12/12 ") == 4
    shifted, guarded = (
        [int(each) for each in re.findall(rf"\| {method} \| wide \| (\d+)/12", out)]
        for method in ("time-shift", "safeguarded")
    )
    assert len(shifted) == 4
    assert min(shifted) >= 8
    assert all(ours >= theirs for ours, theirs in zip(guarded, shifted, strict=True))
    assert re.search(r"\| 20% \| [01]/8 \S+ \| 0/8 \S+ \| 8/8 \S+ \| 8/8 ", out)


class DataCentre(http.server.BaseHTTPRequestHandler):
    """Just enough of the FDSN web services."""

    def do_GET(self):
        url, body = urlparse(self.path), None
        service = url.path.split("/")[2]
        if url.path.endswith("application.wadl"):
            names = [
                "starttime",
                "endtime",
                "network",
                "station",
                "location",
                "channel",
                "level",
                "latitude",
                "longitude",
                "maxradius",
            ]
            kinds = {
                "starttime": "dateTime",
                "endtime": "dateTime",
                "latitude": "float",
                "longitude": "float",
                "maxradius": "float",
            }
            parameters = "".join(
                f'<param name="{n}" style="query" type="xs:{kinds.get(n, "string")}"/>'
                for n in names
            )
            body = (
                f'<application xmlns="http://wadl.dev.java.net/2009/02"><resources base="/{service}"><resource path="query">'
                f'<method name="GET" id="query"><request>{parameters}</request></method></resource></resources></application>'
            ).encode()
        elif url.path.endswith("query"):
            body = (DATA / ("stations.xml" if service == "station" else "truth.xml")).read_bytes()
        self.send_response(200 if body else 404)
        self.end_headers()
        self.wfile.write(body or b"")

    def do_POST(self):
        rows = self.rfile.read(int(self.headers["Content-Length"])).decode().splitlines()
        asked = {".".join(row.split()[:4]).replace("--", "") for row in rows}
        stream = obspy.Stream([t for t in obspy.read(DATA / "waveforms.mseed") if t.id in asked])
        stream.write("part.mseed")
        self.send_response(200)
        self.end_headers()
        self.wfile.write(Path("part.mseed").read_bytes())

    def log_message(self, *_):
        pass


@pytest.mark.slow
def test_the_fdsn_workflow(desk, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), DataCentre) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            example(
                "fdsn_workflow.py",
                f"http://127.0.0.1:{server.server_port}",
                "SY",
                "2024-03-01",
                "2024-03-02",
                "model.csv",
            )
        finally:
            server.shutdown()
    (event,) = obspy.read_events("fdsn.xml")
    assert event.preferred_origin().creation_info.author == "obspy-waveloc"
    assert event.preferred_origin().depth == pytest.approx(event.origins[0].depth, abs=600)
