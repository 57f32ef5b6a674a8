"""The app's speed, as Chromium sees it."""

import statistics
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
import serving
import simulated

ROWS = 100_000
# From moving a slider until the page has been changed and drawn again.
REDRAW = """([id, value]) => new Promise((done) => {
  const slider = document.getElementById(id), began = performance.now();
  const watcher = new MutationObserver(() => {
    watcher.disconnect();
    requestAnimationFrame(() => done(performance.now() - began));
  });
  watcher.observe(document.querySelector("td.chance"), { childList: true });
  slider.value = value;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""
IS_FILLED = """(grid) => {
  const { left, bottom } = grid.getBoundingClientRect();
  return Boolean(document.elementFromPoint(left + 80, bottom - 30).closest(".line"));
}"""
# Five rows a frame is a fast turn of the wheel. Gives each frame's time, and whether its last row was there.
SCROLL = f"""async () => {{
  const grid = document.getElementById("grid"), frames = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < 600; frame += 1) {{
    grid.scrollTop += 5 * parseFloat(grid.style.getPropertyValue("--line"));
    const now = await new Promise(requestAnimationFrame);
    frames.push([now - last, ({IS_FILLED})(grid)]);
    last = now;
  }}
  return frames;
}}"""
JUMP = f"""async (share) => {{
  const grid = document.getElementById("grid"), began = performance.now();
  grid.scrollTop = share * grid.scrollHeight;
  do await new Promise(requestAnimationFrame); while (!({IS_FILLED})(grid));
  return performance.now() - began;
}}"""


def tell(what, figure):
    print(f"| {what} | {figure} | |", flush=True)


def spread(times):
    return f"{statistics.median(times):.0f} ({max(times):.0f}) ms"


def seconds(page, action, until):
    began = time.perf_counter()
    action()
    page.wait_for_selector(until, timeout=120_000)
    return f"{time.perf_counter() - began:.1f} s"


def measure_the_explorer(page):
    serving.open_example(page, "inland-waterway/study")
    page.get_by_role("button", name="Quotas for 2011").click()
    page.get_by_role("heading", name="Quota", exact=True).wait_for()
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_role("button", name="Explore these quotas").click(timeout=300_000)
    page.wait_for_selector("[data-set=safe]:enabled")
    for label, slider, values in (
        ("a lake's quota", "quota1", range(1000, 5000, 200)),
        ("spearing", "spearing", range(1, 21)),
    ):
        times = [page.evaluate(REDRAW, [slider, value]) for value in values]
        tell(f"The explorer's risks after moving {label}: median (slowest) of 20", spread(times))


def measure_the_grid(page):
    rng = np.random.default_rng(1)
    fish = simulated.fish(rng, ROWS).assign(
        species=rng.choice(["Walleye", "Sauger", "Northern pike"], ROWS),
        lake=[f"Lake {number}" for number in rng.integers(20, size=ROWS)],
        year=rng.integers(2005, 2025, ROWS),
    )
    fish.to_csv(path := Path("grid.csv"), index=False)
    page.get_by_role("tab", name="Start").click()
    page.get_by_role("heading", name="Your studies").wait_for()

    def show():
        page.locator("#files").set_input_files(path)
        page.get_by_role("button", name="look at the data").click()

    size = f"{ROWS:,} fish × {fish.shape[1]} columns"
    tell(f"The app's grid of {size}, from choosing the file to its first rows", seconds(page, show, "#use-0"))
    for when in ("while the table is being checked", "afterwards"):
        times, filled = zip(*page.evaluate(SCROLL), strict=True)
        tell(
            f"Scrolling it five rows a frame, {when}: median (99th percentile) frame; frames with a row missing",
            f"{np.median(times):.0f} ({np.percentile(times, 99):.0f}) ms; {filled.count(False)} of {len(filled)}",
        )
        page.wait_for_selector("#checks .checking", state="detached", timeout=300_000)
    jumps = [page.evaluate(JUMP, share) for share in rng.permutation(np.linspace(0.1, 0.99, 20))]
    tell("Its rows after a jump of the scroll bar: median (slowest) of 20", spread(jumps))
    sort = page.get_by_role("button", name="weight", exact=True).click
    tell("Sorting it", seconds(page, sort, "[aria-sort]"))
    page.get_by_role("button", name="Species: All").click()
    tell("Picking one species", seconds(page, page.get_by_label("Walleye").check, "#row-count:has-text(' of ')"))
    plot = page.get_by_role("button", name="Length and weight").click
    tell("Plotting that species' lengths and weights", seconds(page, plot, "#plot-side :text('drag a box')"))


if not serving.CHROMIUM:
    raise SystemExit(print("The app was not measured: it needs Chromium.", file=sys.stderr))
with serving.chromium() as browser:
    page, began = browser.new_page(viewport={"width": 1366, "height": 768}), time.perf_counter()
    with serving.app(Path.cwd()) as served:
        serving.visit(page, served.own)
        tell("`vitreus app`, from the command to a page that answers", f"{time.perf_counter() - began:.1f} s")
        measure_the_explorer(page)
        measure_the_grid(page)
