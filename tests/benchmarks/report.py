"""A report of many events in Chromium: its size, how soon it answers, and a picture of it.

usage: report.py EVENTS PICTURE

The events are copies of one located event, with its records, moved into three swarms.
"""

import copy
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from obspy.core.event import Magnitude
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1]))
import obspy_waveloc as wl
from fieldlike import FRAME, MODEL, TIME, field_records, three_component_inventory
from obspy_waveloc.hypocentre.location import wiggles_of
from obspy_waveloc.report.page import write_report

SWARMS = np.array(
    [[(-5, 3, 6), (2, 0.2, 1)], [(4, -4, 9), (0.3, 0.3, 0.3)], [(0, 0, 7), (6, 6, 2)]]
)


def write(count, path):
    inventory, rng = three_component_inventory(), np.random.default_rng(0)
    location = wl.WaveformLocator(wl.FiniteDifferenceSolver(MODEL), inventory).run(field_records())
    event, origin = copy.copy(location.event), location.event.origins[0]

    def events():
        for n in range(count):
            at_s = 86400 * (n % 3 + 3 * rng.exponential())
            new = FRAME.origin(*rng.normal(*SWARMS[n % 3]), TIME + at_s)
            for name in "latitude", "longitude", "depth", "time":
                origin[name] = new[name]
            event.resource_id, event.magnitudes = (
                f"smi:a/e{n}",
                [Magnitude(mag=rng.exponential(0.43))],
            )
            yield event

    write_report(
        path, events(), [], inventory, {origin.resource_id.id: wiggles_of(location)}, MODEL
    )


def timed(name, action, page, text):
    began = time.perf_counter()
    action()
    page.locator("main", has_text=text).wait_for(timeout=120_000)
    page.evaluate("new Promise(requestAnimationFrame)")
    print(f"{name}: {time.perf_counter() - began:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        write(int(sys.argv[1]), path := Path(folder) / "report.html")
        print(f"{path.stat().st_size / 1e6:.0f} MB")
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        page = browser.new_page(viewport={"width": 1500, "height": 950})
        timed("open", lambda: page.goto(path.as_uri()), page, "1 to ")
        timed("next event", lambda: page.keyboard.press("ArrowDown"), page, "1 to ")
        page.select_option("#drag", "select")
        box = page.locator("#map .nsewdrag").bounding_box()
        page.mouse.move(box["x"] + 20, box["y"] + 20)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=2)
        timed("select", page.mouse.up, page, " selected Next")
        page.screenshot(path=sys.argv[2])
