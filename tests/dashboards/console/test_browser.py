"""The console as people use it."""

import re
import time
import uuid
from contextlib import ExitStack
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.support.audit import measured_pal, run_pal, table, unpacked
from tests.support.browser import chromium, visiting
from tests.support.collecting import Bench, Client, collecting
from tests.support.console import HOSTILE, collector_of, network_text, serving
from tests.support.processes import free_port, vitsmon
from vitsmon.collector.enrolment import enrol
from vitsmon.dashboards.console import accounts

CHAIN = {"studio": None, HOSTILE: "studio", "tx": HOSTILE}
FAULTS = {"studio": {}, HOSTILE: {"diff_phase": 15}, "tx": {"diff_phase": 15}}
STATION = f"#/station/{quote(HOSTILE, safe='')}"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def sign_in(page, name, password):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")


def confirm(page, verb, note=None):
    dialog = page.get_by_role("dialog")
    if note:
        dialog.get_by_label("Note").fill(note)
    dialog.get_by_role("button", name=verb).click()
    expect(dialog).to_be_hidden()


def row_of(page, name):
    return page.locator(".tree > li").filter(has=page.get_by_role("link", name=name, exact=True))


def x_range(canvas):
    return [float(end) for end in canvas.get_attribute("data-range").split()]


def drag(page, canvas, start, end):
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + 55, steps=2)
    page.mouse.up()


def test_from_the_network_page_to_a_report_that_verifies(browser, tmp_path):
    data = tmp_path / "data"
    endpoint = f"tcp://127.0.0.1:{free_port()}"
    stations = {name: enrol(name, data, [endpoint], tmp_path / f"{n}.toml") for n, name in enumerate(CHAIN)}
    accounts.set_user(data, "ana", "operator", "correct horse")
    config = network_text(CHAIN) + "[alarms]\nconsecutive = 1\n"
    with collecting(tmp_path, config, listen=endpoint) as collector, serving(collector) as http:
        for name, faults in FAULTS.items():
            with Client(stations[name]) as probe:
                stamp = {"id": uuid.uuid4().hex, "station": name, "captured_at": time.time(), "interval": 600}
                assert probe.send(measured_pal(**faults)[0].stamped(**stamp)).verdict == "stored"

        with visiting(browser, str(http.base_url)) as page:
            sign_in(page, "ana", "correct horse")
            card = page.locator(".fault")
            expect(card).to_contain_text("Link at fault")
            expect(card).to_contain_text("Affects 1 station: tx")
            expect(row_of(page, "studio")).to_contain_text(re.compile(r"OK.*Bar (699|700)\.\d\smV"))
            expect(row_of(page, HOSTILE)).to_contain_text("Alarm")
            expect(row_of(page, "tx")).to_contain_text("Affected")

            card.get_by_role("link", name=f"studio → {HOSTILE}").click()
            expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
            phase = page.locator(".readings tr.is-alarm")
            expect(phase).to_contain_text(re.compile(r"Differential phase1[45]\.\d\d± \d\.\d\d°Alarm"))
            expect(page.get_by_role("row").filter(has_text="VIRS phase")).to_contain_text("line")

            page.get_by_role("link", name="Instruments").click()
            for view in (
                "line-17",
                "pulse",
                "diff-gain",
                "diff-phase",
                "vectorscope",
                "group-delay",
                "noise-spectrum",
            ):
                expect(page.locator(f"[data-view={view}] canvas[data-range]")).to_have_count(1)
            waveform = page.locator("[data-view=line-17] canvas")
            waveform.hover(position={"x": waveform.bounding_box()["width"] * 0.33, "y": 20})
            expect(page.locator("[data-view=line-17] .readout")).to_have_text(
                re.compile(r"1\d\.\d+, (69|70)\d")
            )
            drag(page, waveform, 0.4, 0.6)
            assert 15 < x_range(waveform)[0] < 26 < x_range(waveform)[1] < 40
            waveform.press("0")
            assert x_range(waveform)[1] > 60

            page.get_by_role("link", name="Readings").click()
            page.get_by_role("button", name="Acknowledge Differential phase").click()
            confirm(page, "Acknowledge", HOSTILE)
            expect(page.locator(".alarm-list")).to_contain_text(
                re.compile(f"by ana at .*: {re.escape(HOSTILE)}")
            )

            page.get_by_role("button", name="Audit report").click()
            page.get_by_label("The whole chain").check()
            with page.expect_download() as download:
                confirm(page, "Download")
            download.value.save_as(tmp_path / "report.zip")

    result = vitsmon("verify", tmp_path / "report.zip")
    assert (result.returncode, "3 snapshots measured again" in result.stdout) == (0, True), result.stderr
    assert [row["by"] for row in table(unpacked(tmp_path / "report.zip")["operator-log.csv"])] == ["ana"]


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path, network_text(CHAIN))
    run_pal(bench, FAULTS, 4)
    return bench


def test_it_stays_live_keeps_the_place_and_owns_up_to_lost_contact(browser, bench):
    with ExitStack() as server:
        url = str(server.enter_context(serving(collector_of(bench))).base_url)
        with visiting(browser, url, tolerated="net::ERR_") as page:
            expect(row_of(page, "tx")).to_contain_text("Affected")
            page.keyboard.press("/")
            page.keyboard.type("img")
            expect(page.locator(".tree a")).to_have_text(["studio", HOSTILE])
            run_pal(bench, {name: {} for name in CHAIN}, 4)
            expect(page.get_by_text("No faults.")).to_be_visible()
            page.keyboard.type(" src")
            expect(page.get_by_role("searchbox")).to_have_value("img src")

            server.close()
            expect(page.get_by_role("alert")).to_contain_text("No contact with the collector since")
            expect(page).to_have_title(re.compile("no contact"))
            server.enter_context(serving(collector_of(bench), url))
            expect(page.locator("#contact")).to_be_empty()
            expect(page.get_by_role("searchbox")).to_be_focused()


def test_an_operator_silences_sets_a_baseline_and_looks_back(browser, bench):
    bench.wait(15)
    collector = collector_of(bench)
    collector.notifier.submit(bench.messages()[0])
    with serving(collector) as http, visiting(browser, str(http.base_url)) as page:
        row_of(page, HOSTILE).get_by_role("link").click()
        page.get_by_role("button", name="Silence").click()
        page.get_by_role("dialog").get_by_role("combobox").select_option(label="4 hours")
        confirm(page, "Silence", HOSTILE)
        expect(page.locator(".notice.is-silenced")).to_contain_text(HOSTILE)
        silence = bench.store.stations.get(HOSTILE).silence
        assert silence.end - silence.start == 4 * 3600
        page.get_by_role("button", name="Set baseline").click()
        confirm(page, "Set baseline")
        expect(page.get_by_role("columnheader", name="Baseline")).to_be_visible()
        page.get_by_role("button", name="End silence").click()
        confirm(page, "End silence")
        expect(page.locator(".notice.is-silenced")).to_be_hidden()

        page.get_by_role("link", name="Differential phase", exact=True).click()
        history = page.locator(".history canvas")
        expect(page.locator(".history .key")).to_have_text([HOSTILE, "studio (upstream)"])
        drag(page, history, 0.3, 0.6)
        expect(page.get_by_text("no readings in this range")).to_be_visible()
        page.get_by_role("button", name="24 h").click()
        expect(page.get_by_text("no readings in this range")).to_be_hidden()
        assert x_range(history)[1] - x_range(history)[0] == pytest.approx(86_400, abs=5)

        page.get_by_label("Views of this station").get_by_role("link", name="Alarms").click()
        page.get_by_role("link", name="opening").click()
        expect(page.get_by_label("Snapshot").locator("option:checked")).to_contain_text("alarm opened")
        expect(page.locator("[data-view=line-330]")).to_be_visible()

        page.get_by_role("link", name="Messages").click()
        with page.expect_popup() as email:
            page.get_by_role("link", name="ALARM " + HOSTILE[:8]).click()
        assert HOSTILE in email.value.inner_text("body")


def test_a_viewer_on_a_phone_sees_every_page_and_can_change_nothing(browser, bench):
    bench.store.operator.silence(HOSTILE, 600, HOSTILE, HOSTILE)
    token = accounts.add_token(bench.folder, "wall", "viewer")
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "color_scheme": "dark"}
    with serving(collector_of(bench)) as http, visiting(browser, str(http.base_url), **phone) as page:
        sign_in(page, "wall", token)
        marks = {"#/": ".tree", "#/alarms": ".stacks", "#/log": ".stacks", STATION: ".readings"}
        marks |= {f"{STATION}/instruments": ".instruments", f"{STATION}/history": ".history"}
        for address, mark in marks.items():
            page.goto(f"{http.base_url}/{address}")
            expect(page.locator(mark).first).to_be_visible()
            expect(page.locator("main")).to_contain_text(HOSTILE)
            assert page.locator("main img").count() == 0
            assert (
                page.get_by_role("button", name=re.compile("acknowledge|silence|baseline", re.I)).count() == 0
            )
            assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
        accounts.remove_account(bench.folder, "wall")
        page.reload()
        expect(page.get_by_role("button", name="Sign in")).to_be_visible()


def test_a_large_network_opens_on_its_fault(browser, tmp_path):
    network = {"s0": None} | {f"s{n}": f"s{(n - 1) // 5}" for n in range(1, 156)}
    bench = Bench(tmp_path, network_text(network) + "[alarms]\nconsecutive = 1\n")
    bench.run({name: {"hum": 9 if name == "s100" else 0.1} for name in network})
    with serving(collector_of(bench)) as http, visiting(browser, str(http.base_url)) as page:
        expect(page.locator(".fault .path")).to_have_text("s19 → s100")
        expect(page.locator(".tree > li")).to_have_count(1 + 3 * 5)
        page.get_by_role("button", name="Unfold the stations after s1", exact=True).press("Enter")
        expect(page.locator(".tree > li")).to_have_count(1 + 4 * 5)
        page.get_by_label("Trouble only").check()
        expect(page.locator(".tree a")).to_have_text(["s0", "s3", "s19", "s100"])

        page.get_by_label("Trouble only").uncheck()
        page.get_by_role("searchbox").fill("s")
        last = page.locator(".tree > li").last
        expect(last.get_by_role("link")).to_have_text("s155")
        last.get_by_role("link").focus()
        expect(last).to_contain_text("S/N")
        expect(last.get_by_role("link")).to_be_focused()
