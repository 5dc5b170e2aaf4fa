"""Opens reports in headless Chromium and uses them as a reader would.

It needs `chromium` on PATH, or its path in the CHROMIUM variable.
"""

import os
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
    for part in ("h1", ".figures"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.locator("#map")).to_be_in_viewport(ratio=0.7)


def check_edit(page: Page) -> None:
    expect(page.locator("#overlay .new-trip")).to_have_count(0)
    button = page.get_by_role("button", name="Show edit 1 on the map")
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


def main() -> None:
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
        check_streets(browser, folder)
    print("edits and shelters are highlighted, with no console error and no network request")


if __name__ == "__main__":
    main()
