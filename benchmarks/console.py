"""The console at 1,000 stations, quiet and with every one in alarm, and an audit report of a station's day.

All figures are CPU time. The server's include a client in the same process, and the browser's are those
of Chromium's main thread. `benchmarks.collector` times the same page while snapshots pour in.
"""

import logging
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.collector_history import DAY, add_readings
from tests.support.audit import measured_pal
from tests.support.browser import chromium, visiting
from tests.support.collecting import Bench
from tests.support.console import collector_of, network_text, serving
from vitsmon.dashboards.audit.bundle import make_report
from vitsmon.dashboards.audit.verify import verify_report
from vitsmon.dashboards.console.routes.network import SHARED_SECONDS

STATIONS = 1000
REFRESHES = 3


def cpu_seconds(work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def fresh_answer_seconds(http) -> float:
    time.sleep(SHARED_SECONDS)
    return cpu_seconds(lambda: http.get("/api/v1/network").raise_for_status())


def browser_seconds(browser, url: str) -> tuple[float, float]:
    """To show the page, and for each refresh."""
    with visiting(browser, url, viewport={"width": 1920, "height": 1080}) as page:
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})

        def spent(mark: str = ".tree") -> float:
            page.wait_for_selector(mark)
            page.evaluate("new Promise((done) => requestAnimationFrame(() => requestIdleCallback(done)))")
            metrics = tools.send("Performance.getMetrics")["metrics"]
            return next(each["value"] for each in metrics if each["name"] == "TaskDuration")

        page.goto(f"{url}/#/log")
        before = spent("text=Nobody has")
        page.evaluate("location.hash = '#/'")
        shown = spent()
        for _ in range(REFRESHES):
            page.wait_for_event("requestfinished", lambda request: request.url.endswith("/network"))
        page.wait_for_timeout(1000)  # for the last answer to be drawn
        return shown - before, (spent() - shown) / REFRESHES


def network_rows(folder: Path, browser) -> None:
    tree = {"s0": None} | {f"s{n}": f"s{(n - 1) // 5}" for n in range(1, STATIONS)}
    bench = Bench(folder, network_text(tree) + "[alarms]\nconsecutive = 1\n")
    with serving(collector_of(bench)) as http:
        for state, faults in (("quiet", {}), ("all in alarm", {"diff_phase": 15, "diff_gain": 20})):
            bench.run(dict.fromkeys(tree, measured_pal(**faults)[1]), 2)
            what = f"{STATIONS:,} stations, {state}"
            answer = statistics.median(fresh_answer_seconds(http) for _ in range(5))
            print(f"| Network data, {what} | {1e3 * answer:.0f} ms | 300 ms | |")
            first, refresh = browser_seconds(browser, str(http.base_url))
            drawing = f"{1e3 * first:.0f} ms, {1e3 * refresh:.0f} ms a refresh"
            print(f"| Network page in Chromium, {what} | {drawing} | | |")


def report_rows(folder: Path) -> None:
    bench, (snapshot, report) = Bench(folder, "[stations.tx]"), measured_pal()
    start, out = bench.now, folder / "report.zip"
    add_readings(bench.store, ["tx"], report, start, start + DAY)
    for _ in range(24):
        bench.send("tx", report, snapshot=snapshot)
        bench.now += 3600
    making = cpu_seconds(lambda: make_report(bench.store, "tx", out))
    print(f"| Audit report of a station's day | {making:.1f} s, {out.stat().st_size / 1e6:.1f} MB | | |")
    results = []
    checking = cpu_seconds(lambda: results.append(verify_report(out)))
    assert not results[0].problems, results[0].problems
    print(f"| Verifying it | {checking:.1f} s | | |")


def main() -> None:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        network_rows(Path(scratch), browser)
    with tempfile.TemporaryDirectory() as scratch:
        report_rows(Path(scratch))


if __name__ == "__main__":
    main()
