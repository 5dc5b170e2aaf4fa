"""Opens reports in headless Chromium and uses them as a reader would.

pages.py tries the search, the printed sheets and the residents' page, in Firefox too.
It needs `chromium` on PATH, or its path in the CHROMIUM variable.
"""

import csv
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, ViewportSize, expect, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
DESKTOP = ViewportSize(width=1280, height=720)
PHONE = ViewportSize(width=390, height=844)
CONTEST_SAMPLE = "3 4 -3 3 5 -2 -2 6 2 2 5 -1 1 3 1 1 4 -2 -2 7 0 -1 3 3 1 1 0 0 0 6 0 0 3 0 2"
MARKUP = "</script><img src=x><!--&amp;"
ROUTE_METRES = """[...document.querySelectorAll("#overlay .route-casing")].map(
    (route) => (route.getTotalLength() / page.map.camera.scale) * page.map.data.unit)"""


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {failure}")


def write_report(path: Path, *arguments: str | Path, contest: str = "") -> Path:
    command = ["target/release/evac", *map(str, arguments), "--report", str(path)]
    run = subprocess.run(command, input=contest, capture_output=True, text=True, check=False)
    require(run.returncode in (0, 1), f"evac gave no answer: {run.stderr}")
    return path


@contextmanager
def opened(browser: Browser, report: Path, size: ViewportSize) -> Iterator[Page]:
    """Fails on any error in the console, and on any request but the one for the report itself."""
    page = browser.new_page(viewport=size, offline=True)
    errors: list[str] = []
    requests: list[str] = []
    page.on("console", lambda it: errors.append(it.text) if it.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    yield page
    fits = page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.close()
    require(fits, f"{report.name} scrolls sideways at {size['width']} pixels")
    require(not errors, f"{report.name} has console errors: {errors}")
    require(requests == [report.as_uri()], f"{report.name} made requests: {requests}")


def painting(page: Page) -> str:
    return str(page.evaluate("document.querySelector('canvas').toDataURL()"))


def expect_repainted(page: Page, before: str) -> None:
    page.wait_for_timeout(400)
    require(painting(page) != before, "the map did not change")


def check_first_screen(page: Page) -> None:
    for part in ("h1", ".figures", "#search"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.locator("#map")).to_be_in_viewport(ratio=0.7)


def check_edit(page: Page) -> None:
    expect(page.locator("#overlay .new-trip")).to_have_count(0)
    button = page.get_by_role("button", name="Show on map: edit 1")
    button.click()
    expect(button).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#map")).to_be_in_viewport(ratio=0.9)
    for mark in (".old-trip", ".new-trip", ".mover", ".chosen-shelter"):
        expect(page.locator(f"#overlay {mark}")).to_have_count(2)
        expect(page.locator(f"#overlay {mark}").first).to_be_in_viewport()
    expect(page.locator("#details")).to_contain_text("Building 1: from Shelter 2 to Shelter 4")
    page.keyboard.press("Escape")
    expect(page.locator("#overlay .new-trip")).to_have_count(0)


def check_shelter(page: Page) -> None:
    page.locator("#shelters").get_by_role("button", name="Shelter 2").click()
    parties = page.locator("#details li")
    expect(parties).to_have_text(["Building 3" + "4"])
    page.get_by_role("button", name="Given plan").click()
    expect(parties).to_have_text(["Building 3" + "3", "Building 1" + "1"])
    expect(page.locator("#overlay line.catchment")).to_have_count(2)

    mark = page.locator("#overlay .chosen-shelter").bounding_box()
    assert mark is not None
    page.mouse.click(mark["x"] + 60, mark["y"] + 60)
    expect(parties).to_have_count(0)
    page.mouse.click(mark["x"] + 9, mark["y"] + 9)
    expect(page.locator("#details h2")).to_have_text("Shelter 2")
    page.keyboard.press("Escape")


def check_view(page: Page) -> None:
    before = painting(page)
    page.get_by_role("button", name="Improved plan").click()
    expect_repainted(page, before)

    before = painting(page)
    page.locator("#surface").hover()
    page.mouse.down()
    page.locator("#surface").hover(position={"x": 120, "y": 150})
    page.mouse.up()
    expect_repainted(page, before)

    scale = page.locator("#scale").inner_text()
    page.mouse.wheel(0, -250)
    page.get_by_role("button", name="Zoom in").click()
    expect(page.locator("#scale")).not_to_have_text(scale)


def check_names(browser: Browser, folder: Path) -> None:
    tables = {
        "buildings": f"id,name,x,y,people\nB,{MARKUP},1000,1000,5\n",
        "shelters": f"id,name,x,y,capacity\nS,{MARKUP},1500,1000,2\nT,{'W' * 300},1000,1900,2\n",
        "plan": "building,shelter,people\nB,S,5\n",
    }
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    options = [f"--{name}={folder / name}.csv" for name in tables]
    with opened(browser, write_report(folder / "names.html", "check", *options), PHONE) as page:
        page.locator("#shelters").get_by_role("button", name=MARKUP).click()
        for part in ("#details h2", "#details li", "#overlay", "#violations", "#unplaced"):
            expect(page.locator(part)).to_contain_text(MARKUP)
        page.get_by_role("searchbox").fill(MARKUP)
        for part in ("#details h2", "#matches"):
            expect(page.locator(part)).to_contain_text(MARKUP)
        expect(page.locator("img")).to_have_count(0)


def check_streets(browser: Browser, folder: Path) -> None:
    data = Path("../shared/data/porto-alegre")
    files = {"buildings": "cells.csv", "shelters": "shelters.csv", "roads": "roads.osm.pbf"}
    options = [f"--{option}={data / name}" for option, name in files.items()]
    with opened(browser, write_report(folder / "streets.html", "plan", *options), DESKTOP) as page:
        check_first_screen(page)
        expect(page.locator(".credit")).to_contain_text("© OpenStreetMap contributors")
        expect(page.locator("#shelters tbody tr").last).to_be_hidden()
        page.locator("#shelters .more button").click()
        expect(page.locator("#shelters tbody tr").last).to_be_visible()
        require(page.pdf().startswith(b"%PDF"), "the report does not print")


def trips_of(plan: Path) -> list[dict[str, str]]:
    with plan.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def expect_found(page: Page, query: str, trip: dict[str, str]) -> None:
    """The search gives the shelter and the time that plan.csv does."""
    page.get_by_role("searchbox").fill(query)
    expect(page.locator("#details h2")).to_contain_text(trip["building"])
    told = page.locator("#details li", has_text=trip["shelter"]).inner_text()
    minutes = 0.0 if "under 0.1" in told else float(told.split(" minute")[0].split()[-1])
    agrees = told.startswith(f"{trip['people']} p") and abs(minutes - float(trip["minutes"])) <= 0.0501
    require(agrees, f"the page says {told!r} of {trip}")


def check_search(browser: Browser, folder: Path) -> None:
    files = {"buildings": "buildings.csv", "shelters": "shelters.csv", "roads": "roads.geojson"}
    options = [f"--{option}=docs/example/{name}" for option, name in files.items()]
    report = write_report(folder / "town.html", "plan", *options, "--out", folder)
    trips = trips_of(folder / "plan.csv")
    with opened(browser, report, DESKTOP) as page:
        expect(page.locator(".credit")).to_have_count(0)
        for trip in trips[::40]:
            expect_found(page, trip["building_name"].upper(), trip)
            # What is drawn, at the map's scale, takes as long to walk as the plan says.
            metres = page.evaluate(ROUTE_METRES)
            drawn = [abs(length - 80 * float(trip["minutes"])) < 5 for length in metres]
            require(any(drawn), f"routes of {metres} m are drawn for {trip}")
        page.get_by_role("searchbox").fill("harbour")
        expect(page.locator("#matches button")).to_have_count(6)
        page.locator("#matches button").first.click()
        expect(page.locator("#overlay .route").first).to_be_in_viewport()
        page.get_by_role("searchbox").fill("nowhere")
        expect(page.locator("#matches")).to_have_text("Nothing matches.")

        page.evaluate("window.print = () => {}")
        page.locator("#print-lists").click()
        expect(page.locator("#sheets tbody tr")).to_have_count(len(trips))
        page.locator("#shelters").get_by_role("button", name="Town Hall").click()
        page.locator("#details .print").click()
        page.emulate_media(media="print")
        expect(page.locator("#map")).to_be_hidden()
        expect(page.locator("#sheets h2")).to_have_text(["Town Hall (S1)"] * 2, use_inner_text=True)
        expect(page.locator("#sheets tbody tr")).to_have_count(sum(trip["shelter"] == "S1" for trip in trips))


def check_without_map(browser: Browser, folder: Path) -> None:
    ids = ["09", "010", "011", "Église 9", "Église 10", "Église 12", "7" * 16, "7" * 15 + "9"]
    tables = {
        "buildings": "id,people\n" + "".join(f"{key},2\n" for key in ids),
        "shelters": "id,capacity\nHall,99\n",
        "times": "building,shelter,minutes\n" + "".join(f"{key},Hall,{at + 2}\n" for at, key in enumerate(ids)),
    }
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    options = [f"--{name}={folder / name}.csv" for name in tables]
    report = write_report(folder / "mapless.html", "plan", *options, "--out", folder / "mapless")
    with opened(browser, report, PHONE) as page:
        for trip in trips_of(folder / "mapless/plan.csv"):
            expect_found(page, trip["building"].replace("É", "e"), trip)


def check_million(browser: Browser, folder: Path) -> None:
    chance = random.Random(1)
    for name, header, rows, most in (("homes", "people", 10**6, 20), ("halls", "capacity", 1000, 40_000)):
        numbers = ((chance.random() * 2e4, chance.random() * 2e4, chance.random() * most) for _ in range(rows))
        lines = (f"{name}-{at},{x:.0f},{y:.0f},{count + 1:.0f}\n" for at, (x, y, count) in enumerate(numbers))
        (folder / f"{name}.csv").write_text(f"id,x,y,{header}\n" + "".join(lines))
    tables = ("--buildings", folder / "homes.csv", "--shelters", folder / "halls.csv")
    report = write_report(folder / "million.html", "plan", *tables, "--out", folder / "million")
    require(report.stat().st_size <= 10**7, f"a million buildings take {report.stat().st_size} bytes")
    with opened(browser, report, DESKTOP) as page:
        expect(page.locator(".finder > small")).to_have_count(0)
        for trip in trips_of(folder / "million/plan.csv")[::333_331]:
            expect_found(page, trip["building"], trip)


def main() -> None:
    expect.set_options(timeout=30_000)
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    require(chromium, "no chromium on PATH; install it, or set CHROMIUM")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        sample = write_report(folder / "sample.html", "check", contest=CONTEST_SAMPLE)
        for size in (DESKTOP, PHONE):
            with opened(browser, sample, size) as page:
                for check in (check_first_screen, check_edit, check_shelter, check_view):
                    check(page)
        check_names(browser, folder)
        for scenario in (check_streets, check_search, check_without_map, check_million):
            scenario(browser, folder)
    print("edits, shelters and buildings are found and drawn, with no console error and no network request")


if __name__ == "__main__":
    main()
