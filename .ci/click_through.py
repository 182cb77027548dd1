#!/usr/bin/env python3
"""Open the pages that the program writes in headless Chromium, and click through them.

    click_through.py PROGRAM [FOLDER]

Screenshots go to the folder, if one is given. It needs `chromium` on the PATH, and Playwright.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
MARKUP = "<img src=x onerror=console.error(1)></script>"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def opened(browser: Browser, file: Path, errors: list[str]) -> Page:
    page = browser.new_page(viewport={"width": 1360, "height": 780}, offline=True)
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: errors.extend({request.url} - {file.as_uri()}))
    page.goto(file.as_uri())
    return page


def click_through(page: Page, file: Path) -> None:
    plan = json.loads(file.with_suffix(".json").read_text())
    routes, rows = plan["routes"], page.locator("#timeline .route")
    expect(rows).to_have_count(len(routes))
    expect(page.locator("#map circle")).to_have_count(sum(len(one["stops"]) for one in routes))
    expect(page.locator("#unserved tbody tr")).to_have_count(len(plan["unserved"]))
    expect(page.locator("#search")).to_contain_text("ruin-recreate")
    page.screenshot(path=file.with_name(f"{file.stem}-all.png"))

    on_day = {day: [one for one in routes if one["day"] == day] for day in plan["days"]}
    for day in sorted(on_day, key=lambda day: len(on_day[day])):
        page.locator(f"#days [title='{day}']").click()
        expect(rows).to_have_count(len(on_day[day]))
    route = on_day[day][0]
    rows.first.click()
    expect(page.locator("#map .chosen circle")).to_have_count(len(route["stops"]))
    expect(page.locator("#map .faded")).to_have_count(len(on_day[day]) - 1)
    expect(page.locator("#timeline .lane")).to_have_count(len(route["stops"]))
    customers = [stop["customer"] for stop in route["stops"]]
    expect(page.locator("#chosen td:not(:empty):first-child + td")).to_have_text(customers)
    expect(page.locator("#chosen b", has_text="Break")).to_have_count(len(route.get("breaks", [])))
    page.screenshot(path=file.with_name(f"{file.stem}-route.png"))
    page.screenshot(path=file.with_name(f"{file.stem}-whole.png"), full_page=True)

    page.keyboard.press("Escape")
    expect(page.locator("#chosen")).to_be_hidden()
    page.locator("#map circle").last.click()
    expect(rows.last).to_have_attribute("aria-pressed", "true")
    caption = page.locator(".caption").inner_text()
    page.get_by_label("Zoom in").click()
    expect(page.locator(".caption")).not_to_have_text(caption)

    page.keyboard.press("Escape")
    page.emulate_media(media="print")
    expect(page.locator(".sheet:visible")).to_have_count(len(on_day[day]))
    page.screenshot(path=file.with_name(f"{file.stem}-print.png"))


def write_pages(program: Path, folder: Path) -> None:
    def run(*arguments: str | Path) -> None:
        subprocess.run([program, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

    generator = [sys.executable, str(EXAMPLES / "make_furniture.py"), "large.yaml"]
    subprocess.run([*generator, "--orders=1000", "--vehicles=12"], cwd=folder, check=True)
    problem = {
        "name": MARKUP,
        "travel": {"type": "matrix", "durations": [[0, 30], [30, 0]]},
        "objective": {"lateness": 1},
        "depots": [{"id": MARKUP, "location": {"index": 0}}],
        "vehicles": [{"id": MARKUP, "capacity": {MARKUP: 1}}],
        "customers": [
            {"id": MARKUP, "location": {"index": 1}, "window": [0, 10], "data": {MARKUP: "Dock 4"}},
            {"id": "left", "location": {"index": 1}, "requires": [MARKUP]},
        ],
    }
    (folder / "markup.yaml").write_text(json.dumps(problem))
    (folder / "empty.yaml").write_text(
        "{travel: {type: euclidean}, depots: [], vehicles: [], customers: []}"
    )
    export = (EXAMPLES / "export.csv").read_text(encoding="utf-8") + "00999;;Client 99;Inconnue\n"
    (folder / "export.csv").write_text(export, encoding="utf-8")
    (folder / "export.yaml").unlink(missing_ok=True)
    run("init", "export.csv", "-o", "export.yaml")
    draft = (folder / "export.yaml").read_bytes()
    (folder / "export.yaml").write_bytes(draft.replace(b"# no_location", b"no_location"))
    for path in [EXAMPLES / "furniture.yaml", *map(Path, ["large", "markup", "empty", "export"])]:
        outputs = ["-o", f"{path.stem}.html", "-o", f"{path.stem}.json"]
        run("solve", path.with_suffix(".yaml"), "--iterations=20000", *outputs)
    # The chart of all instances needs complete plans, which a limit on time would leave to chance.
    design = {
        "instances": [str(EXAMPLES / name) for name in ["furniture.yaml", "small.yaml"]],
        "schedules": ["default", "replan"],
        "seeds": 1,
        "budget": {"iterations": 20000},
    }
    (folder / "experiment.yaml").write_text(json.dumps(design))
    run("experiment", "run", "experiment.yaml")
    run("experiment", "report", "experiment.yaml", "-o", "report.html")


def main() -> None:
    errors: list[str] = []
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(sys.argv[2] if len(sys.argv) > 2 else scratch).resolve()
        folder.mkdir(exist_ok=True)
        write_pages(Path(sys.argv[1]).resolve(), folder)
        chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        for file in [folder / "furniture.html", folder / "large.html"]:
            click_through(opened(browser, file, errors), file)

        page = opened(browser, folder / "markup.html", errors)
        page.locator(".route").click()
        expect(page.locator("h1")).to_have_text(MARKUP)
        expect(page.locator("#chosen")).to_contain_text("20 min late")
        expect(page.locator("#chosen .data")).to_have_text(f"{MARKUP} Dock 4")
        expect(page.locator("img, #map:visible")).to_have_count(0)
        page = opened(browser, folder / "export.html", errors)
        page.locator(".route").first.click()
        expect(page.locator("#chosen .data").first).to_contain_text("Code postal 01000")
        expect(page.locator("#unserved")).to_contain_text("it has no location")
        page.screenshot(path=folder / "export.png", full_page=True)
        expect(opened(browser, folder / "empty.html", errors).locator(".rows")).to_have_text(
            "No routes."
        )
        page = opened(browser, folder / "report.html", errors)
        expect(page.locator("figure")).to_have_count(3)
        page.screenshot(path=folder / "report.png", full_page=True)
    if errors:
        sys.exit("\n".join(errors))


if __name__ == "__main__":
    main()
