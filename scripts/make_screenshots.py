"""Make the pictures in docs/images/ from a report on models/.

Run: sbml-signcond report models -o report && python scripts/make_screenshots.py report
It needs the `test` extra, and chromium on the PATH.
"""

import argparse
import shutil
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from sbml_signcond import analyze

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"
WIDTH = 1440
# Each picture's page, and the element with which it ends.
SHOTS = {
    "report.png": ("index.html", "#table tbody tr:nth-child(-n+8) >> nth=-1"),
    "model.png": ("pages/double_phosphorylation.html", "#bifurcation"),
}


def shoot(page: Page, source: Path, last: str, target: Path) -> None:
    page.goto(source.resolve().as_uri())
    box = page.locator(last).bounding_box()
    if box is None:
        raise SystemExit(f"{source} does not show {last}.")
    height = box["y"] + box["height"] + 8
    page.screenshot(path=target, clip={"x": 0, "y": 0, "width": WIDTH, "height": height})


def draw_switch(target: Path) -> None:
    """The figure of the README, which docs/switch-to-figure.md leads to."""
    result = analyze(ROOT / "models" / "toggle_switch.xml", set={"a2": 4}, vary="a1=0.5:12")
    figure = result.figure("sweep", show="U")
    figure.set_size_inches(6.4, 3)
    figure.savefig(target, dpi=100)
    print(target)


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the pictures of the manual.")
    parser.add_argument("report", type=Path, help="the folder of a report")
    parser.add_argument("-o", "--output", type=Path, default=IMAGES, help="default: docs/images")
    arguments = parser.parse_args()
    if (chromium := shutil.which("chromium")) is None:
        parser.error("chromium is not on the PATH")
    for source, _ in SHOTS.values():
        if not (arguments.report / source).is_file():
            parser.error(f"{arguments.report} has no {source}; make a report on models/")
    draw_switch(arguments.output / "switch.png")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": WIDTH, "height": 1600}, offline=True)
        for name, (source, last) in SHOTS.items():
            shoot(page, arguments.report / source, last, arguments.output / name)
            print(arguments.output / name)


if __name__ == "__main__":
    main()
