#!/usr/bin/env python3
"""Open the pages that the program writes in headless Chromium, and click through them.

    click_through.py PROGRAM [FOLDER]

Screenshots and PDFs go to the folder, if one is given. It needs `chromium` on the PATH, and Playwright.
"""

import csv
import json
import math
import shutil
import sys
import tempfile
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Browser, Page, expect, sync_playwright
from sample_pages import CREDIT, MARKUP, SCRIPT_LINK, write_pages

LAYOUT_FAULTS = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# In pixels. The last is A4 within its margins.
DESKTOP, PHONE, PAPER = 1360, 390, 703


@dataclass
class Viewer:
    browser: Browser
    folder: Path
    errors: list[str] = field(default_factory=list)

    def open(self, name: str, width: int = DESKTOP, fragment: str = "") -> Page:
        """Offline. Any message on the console and any further request is an error."""
        address = (self.folder / name).as_uri()
        page = self.browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        page.on("console", lambda message: self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on(
            "request", lambda request: self.errors.extend({request.url.split("#")[0]} - {address})
        )
        page.goto(address + fragment)
        return page

    def inspect(self, page: Page, name: str) -> None:
        """Looks for faults of layout, and takes a picture."""
        self.errors += [f"{name}: {fault}" for fault in page.evaluate(LAYOUT_FAULTS)[:10]]
        page.screenshot(path=self.folder / f"{name}.png", full_page=True)

    def plan(self, name: str) -> dict[str, Any]:
        return dict(json.loads((self.folder / f"{name}.json").read_text()))


def days_and_routes(viewer: Viewer, name: str, width: int) -> None:
    page, plan = viewer.open(f"{name}.html", width), viewer.plan(name)
    routes, rows = plan["routes"], page.locator("#timeline .route")
    on_day = {day: [one for one in routes if one["day"] == day] for day in plan["days"]}
    expect(page.locator("#days [aria-pressed=true]")).to_have_text("Mon 1 Mar")
    expect(rows).to_have_count(len(on_day["2027-03-01"]))
    expect(page.locator("#unserved tbody tr")).to_have_count(len(plan["unserved"]))
    page.locator("#search summary").click()
    expect(page.locator("#search table")).to_contain_text("ruin-recreate")
    viewer.inspect(page, f"{name}-{width}-day")
    page.get_by_role("button", name="All days").click()
    expect(page.locator("#map circle")).to_have_count(sum(len(one["stops"]) for one in routes))

    day = max(on_day, key=lambda day: len(on_day[day]))
    page.locator(f"#days [title='{day}']").click()
    route = on_day[day][0]
    rows.first.click()
    expect(page.locator("#map .chosen circle")).to_have_count(len(route["stops"]))
    expect(page.locator("#map .faded")).to_have_count(len(on_day[day]) - 1)
    expect(page.locator("#timeline .lane")).to_have_count(len(route["stops"]))
    expect(page.locator("#chosen .stop dd:first-of-type")).to_have_text(
        [stop["customer"] for stop in route["stops"]]
    )
    expect(page.locator("#chosen .pause")).to_have_count(len(route.get("breaks", [])))
    viewer.inspect(page, f"{name}-{width}-route")
    fills = "all => all.map((one) => `${one.className} ${getComputedStyle(one).background}`)"
    legend, bars = (
        set(page.locator(f"{part} i").evaluate_all(fills)) for part in [".legend", ".track"]
    )
    assert legend == bars, legend ^ bars

    linked = viewer.open(f"{name}.html", width, rows.first.get_attribute("href") or "")
    expect(linked.locator("#chosen h2")).to_have_text(page.locator("#chosen h2").inner_text())
    page.keyboard.press("Escape")
    expect(page.locator("#chosen")).to_be_hidden()
    page.go_back()
    expect(page.locator("#chosen")).to_be_visible()
    page.keyboard.press("Escape")
    page.locator("#map circle").last.click()
    expect(rows.last).to_have_attribute("aria-current", "true")
    caption = page.locator(".caption").inner_text()
    page.get_by_label("Zoom in").click()
    expect(page.locator(".caption")).not_to_have_text(caption)


def finding(viewer: Viewer, name: str, width: int) -> None:
    page, route = viewer.open(f"{name}.html", width), viewer.plan(name)["routes"][-1]
    with (viewer.folder / f"{name}-orders.csv").open(encoding="utf-8") as file:
        order = next(
            row for row in csv.DictReader(file) if row["id"] == route["stops"][-1]["customer"]
        )
    street = order["street"].upper().replace("Ü", "U")
    for query in [
        order["id"],
        order["name"],
        order["phone"].replace(" ", ""),
        f"{street} {order['town']}",
    ]:
        page.get_by_label("Find an order").fill(query)
        row = page.locator("#found tbody tr").filter(has=page.get_by_text(order["id"], exact=True))
        expect(row).to_contain_text(order["phone"])
    row.get_by_role("link").click()
    expect(page.locator("#chosen h2")).to_contain_text(route["vehicle"])
    expect(page.locator("#chosen .found h3")).to_have_text(order["name"])
    viewer.inspect(page, f"{name}-{width}-found")
    page.get_by_label("Find an order").fill("nobody")
    expect(page.locator("#found")).to_have_text("No order found")


def printing(viewer: Viewer, name: str) -> None:
    routes = viewer.plan(name)["routes"]
    page = viewer.open(f"{name}.html", PAPER)
    page.emulate_media(media="print")
    expect(page.locator(".sheet:visible")).to_have_count(
        sum(one["day"] == "2027-03-01" for one in routes)
    )
    viewer.inspect(page, f"{name}-print")
    page.pdf(path=viewer.folder / f"{name}.pdf", prefer_css_page_size=True)

    longest = max(routes, key=lambda route: len(route["stops"]))
    page = viewer.open(f"{name}/{longest['day']}-{longest['vehicle']}.html", PHONE)
    for part in [".address", "a[href^='tel:']", "a:text('Navigate')"]:
        expect(page.locator(f".stop {part}")).to_have_count(len(longest["stops"]))
    viewer.inspect(page, f"{name}-sheet")
    # The inspection must be able to fail.
    page.add_style_tag(
        content="time { white-space: normal; overflow-wrap: anywhere; display: block; width: 2em } h3 { width: 900px }"
    )
    assert {fault.split(":")[0] for fault in page.evaluate(LAYOUT_FAULTS)} == {"broken", "overflow"}


def changes(viewer: Viewer, width: int) -> None:
    old, new = (
        {
            stop["customer"]: (one["day"], one["vehicle"])
            for one in viewer.plan(name)["routes"]
            for stop in one["stops"]
        }
        for name in ["300", "replan"]
    )
    moved = [order for order in new if old.get(order, new[order]) != new[order]]
    page = viewer.open("replan.html", width, "#day=2027-03-01&route=fitters-1")
    expect(page.locator("#notice")).to_have_text(
        "This plan has no route for fitters-1 on 2027-03-01."
    )
    rows = page.locator("#changes tbody tr").filter(has=page.get_by_text("moved", exact=True))
    expect(rows.locator("b")).to_have_text(moved)
    expect(rows.first.locator("td").nth(2)).to_contain_text(old[moved[0]][1])
    rows.first.get_by_role("link").click()
    expect(page.locator("#chosen h2")).to_contain_text(new[moved[0]][1])
    viewer.inspect(page, f"replan-{width}")


def hostile_text(viewer: Viewer, width: int) -> None:
    page = viewer.open("markup.html", width)
    page.locator(".route").click()
    page.get_by_label("Find an order").fill(MARKUP)
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator("#found tbody tr")).to_have_count(2)
    expect(
        viewer.open("markup.html", width, "#" + urlsplit(page.url).fragment).locator("#chosen")
    ).to_be_visible()
    sheet = viewer.open(f"markup/{next((viewer.folder / 'markup').iterdir()).name}", width)
    for name, one in [("page", page), ("sheet", sheet)]:
        stop = one.locator(".stop:visible")
        expect(stop.locator("h3, .address")).to_have_text([MARKUP, MARKUP])
        expect(stop).to_contain_text("20 min late")
        expect(stop.locator(".data")).to_have_text(f"{MARKUP} Dock 4 Web {SCRIPT_LINK}")
        expect(one.locator("img, [onerror], #map:visible")).to_have_count(0)
        links = one.locator("a").evaluate_all("all => all.map((one) => one.getAttribute('href'))")
        outward = [urlsplit(link) for link in links if not link.startswith("#")]
        assert {(link.scheme, link.netloc) for link in outward} == {
            ("https", "www.google.com"),
            ("geo", ""),
        }
        assert parse_qs(outward[0].query) == {"api": ["1"], "destination": [MARKUP]}
        viewer.inspect(one, f"markup-{name}-{width}")


class TileServer(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.send_response(200)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 256 256">'
        frame = '<rect width="256" height="256" fill="#efe" stroke="green"/>'
        self.wfile.write(f'{svg}{frame}<text x="9" y="20">{self.path}</text></svg>'.encode())

    def log_message(self, *_: object) -> None:
        pass


def streets(viewer: Viewer) -> None:
    for is_offline in [True, False]:
        page = viewer.browser.new_page(
            viewport={"width": DESKTOP, "height": 800}, offline=is_offline
        )
        page.on("pageerror", lambda error: viewer.errors.append(str(error)))
        page.goto((viewer.folder / "streets.html").as_uri())
        page.locator(".route").first.click()
        expect(page.locator(".caption")).to_contain_text(CREDIT)
        expect(page.locator("#streets image:visible").first).to_have_count(0 if is_offline else 1)
    # The depot's mark must lie where the formula of the tiles has its coordinates.
    tile = page.locator("#streets image").first
    zoom, column, row = map(int, (tile.get_attribute("href") or "").split("/")[-3:])
    box, depot = tile.bounding_box(), page.locator("#map .depot").bounding_box()
    assert box and depot
    east = 2**zoom * (12.305 + 180) / 360
    south = 2**zoom * (1 - math.log(math.tan(math.pi / 4 + math.radians(51.395) / 2)) / math.pi) / 2
    expected = (box["x"] + (east - column) * box["width"], box["y"] + (south - row) * box["height"])
    assert (
        math.dist(expected, (depot["x"] + depot["width"] / 2, depot["y"] + depot["height"] / 2)) < 3
    )
    viewer.inspect(page, "streets")


def other_pages(viewer: Viewer) -> None:
    page = viewer.open("export.html")
    page.locator(".route").first.click()
    expect(page.locator("#chosen .address").first).to_contain_text("01000")
    expect(page.locator("#unserved")).to_contain_text("it has no location")
    viewer.inspect(page, "export")
    expect(viewer.open("empty.html").locator(".rows")).to_have_text("No routes.")
    page = viewer.open("report.html")
    expect(page.locator("figure")).to_have_count(3)
    page.screenshot(path=viewer.folder / "report.png", full_page=True)


def main() -> None:
    tiles = ThreadingHTTPServer(("127.0.0.1", 0), TileServer)
    threading.Thread(target=tiles.serve_forever, daemon=True).start()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(sys.argv[2] if len(sys.argv) > 2 else scratch).resolve()
        folder.mkdir(exist_ok=True)
        write_pages(Path(sys.argv[1]).resolve(), folder, f"http://127.0.0.1:{tiles.server_port}")
        chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
        viewer = Viewer(playwright.chromium.launch(executable_path=chromium, args=QUIET), folder)
        for name in ["300", "2000"]:
            printing(viewer, name)
            for width in [DESKTOP, PHONE]:
                days_and_routes(viewer, name, width)
                finding(viewer, name, width)
        for width in [DESKTOP, PHONE]:
            changes(viewer, width)
            hostile_text(viewer, width)
        streets(viewer)
        other_pages(viewer)
    if viewer.errors:
        sys.exit("\n".join(viewer.errors))


if __name__ == "__main__":
    main()
