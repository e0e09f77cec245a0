"""What a report says. Every expected duration is counted from the story that the bench is given."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.audit import table, unpacked
from tests.support.collecting import MIDNIGHT, NO_SIGNAL, Bench
from tests.support.console import HOSTILE, network_text
from tests.support.readings import report_of
from vitsmon.dashboards.audit.bundle import make_report
from vitsmon.dashboards.audit.cells import as_text
from vitsmon.dashboards.audit.dossier import chain_of
from vitsmon.dashboards.audit.verdicts import percent_down
from vitsmon.schemas.errors import VitsmonError

START = MIDNIGHT + 3000  # so that the excursion crosses the hour
NO_LINE = {"unavailable": {"k_2t": "there is no 2T pulse"}}


def reading(hum=0.1, snr=60.0):
    return report_of(hum=hum, snr_weighted=snr).model_copy(update=NO_LINE)


def report_on(bench, station, *period, **options):
    make_report(bench.store, station, bench.folder / "report.zip", *period, **options)
    files = unpacked(bench.folder / "report.zip")
    verdicts = {row["measurement"]: row for row in table(files["verdicts.csv"])}
    return files, verdicts, re.sub(r"\s+", " ", re.sub("<[^>]*>", " ", files["report.html"].decode()))


def seconds(row):
    return {key.removesuffix("_seconds"): float(row[key]) for key in row if key.endswith("_seconds")}


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """2,000 s: good, out of limits, in caution, unheard, silenced, without signal, and good again."""
    bench = Bench(tmp_path_factory.mktemp("story"), network_text({HOSTILE: None}), now=START)
    bench.run({HOSTILE: reading()}, 110)
    bench.run({HOSTILE: reading(hum=4)}, 19)
    bench.run({HOSTILE: reading(hum=6.5)}, 1)
    bench.run({HOSTILE: reading(hum=2.5)}, 10)
    bench.wait(300)
    bench.store.operator.silence(HOSTILE, 200, "@ana", HOSTILE)
    bench.run({HOSTILE: reading()}, 40)
    bench.run({HOSTILE: NO_SIGNAL}, 10)
    bench.run({HOSTILE: reading(snr=51.25)}, 1)
    bench.run({HOSTILE: reading(snr=55.55)}, 4)
    bench.run({HOSTILE: reading()}, 145)
    return bench, *report_on(bench, HOSTILE)


STORY_SECONDS = {"period": 2000, "within": 1350, "beyond": 100, "not_judged": 550}
STORY_SECONDS |= {"not_monitored": 300, "silenced": 200, "no_signal": 50}


def test_gaps_silences_and_lost_signal_are_never_compliant(story):
    _, _, verdicts, page = story
    assert seconds(verdicts["hum"]) == STORY_SECONDS
    assert {name: row["verdict"] for name, row in verdicts.items()} == {
        "hum": "out of limits",
        "snr_weighted": "within limits while judged",
        "k_2t": "not shown",
    }
    assert "Out of limits 67.5 % 93.103 % 50 s 1 min 40 s 9 min 10 s 0.10 6.50" in page
    assert "Not measured: there is no 2T pulse" in page


def test_noise_percentiles(story):
    # Of 1,450 s measured, 5 s (0.34 %) were at 51.25 dB, and 20 s more (1.7 % in all) at 55.55 dB.
    row = story[2]["snr_weighted"]
    assert (float(row["met_99"]), float(row["met_99_9"])) == (55.5, 51.2)


def test_the_page_places_each_event(story):
    page = story[3]
    assert "2026-01-01 00:59:10 2026-01-01 01:01:40 2 min 30 s 1 min 40 s 2.50 6.50" in page
    assert "Not monitored 2026-01-01 01:01:40 2026-01-01 01:06:40 5 min Silences" in page
    assert "2026-01-01 01:06:40 2026-01-01 01:10:00 @ana" in page
    assert "Unchecked." in page
    strip = re.findall(r'class="is-([a-z-]+)" style', story[1]["report.html"].decode())
    assert strip == ["ok", "alarm", "caution", "gap", "silenced", "no-signal", "ok"]


def test_the_table_has_every_snapshot(story):
    rows = table(story[1]["readings.csv"])
    assert len(rows) == 340
    assert (rows[129]["time"], rows[129]["hum"], rows[129]["hum_status"]) == (
        "2026-01-01T01:00:45.000000Z",
        "6.5",
        "alarm",
    )
    assert sum(row["silenced"] == "1" for row in rows) == 40
    assert {row["hum"] for row in rows if row["no_signal"]} == {""}


def test_every_alarm_has_its_evidence(story):
    files = story[1]
    ids = {
        row[end] for row in table(files["alarms.csv"]) for end in ("opening_evidence", "closing_evidence")
    } - {""}
    assert len(ids) >= 4
    assert ids <= {name[-37:-5] for name in files if name.endswith(".vsnp")}


def test_users_text_stays_text_and_the_page_needs_nothing_else(story):
    files = story[1]
    html = files["report.html"].decode()
    assert "<img src=x" not in html
    assert "&lt;img src=x" in html
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)', html)} == {"data:", "#stat"}
    for name in (name for name in files if name.endswith(".csv")):
        assert {row["station"] for row in table(files[name])} == {f"'{HOSTILE}"}, name
    assert [(row["by"], row["note"]) for row in table(files["operator-log.csv"])] == [
        ("'@ana", f"'{HOSTILE}")
    ]
    assert all(re.fullmatch(r"[\w/-]+\.[a-z]+", name, re.ASCII) for name in files)


def test_expired_readings_are_reported_from_their_roll_ups(story):
    bench = story[0]
    for days in (1, 60):
        bench.now += days * 86_400
        bench.tidy()
    files, verdicts, page = report_on(bench, HOSTILE, MIDNIGHT, MIDNIGHT + 7200)
    assert table(files["readings.csv"]) == []
    assert seconds(verdicts["hum"]) == STORY_SECONDS | {
        "period": 7200,
        "not_judged": 5750,
        "not_monitored": 5500,
    }
    assert "placed only to the hour" in page
    assert "at most 2 h 1 min 40 s" in page


def test_a_change_of_limits_is_recorded_and_judges_only_what_follows(tmp_path):
    (tmp_path / "strict.toml").write_text(
        'source = "Licence 7, <b>clause</b> 2"\n[limits.hum]\nalarm = { max = 0.5 }\n'
    )
    bench = Bench(tmp_path, "[stations.tx]")
    bench.run({"tx": {"hum": 1}}, 6)
    bench.reload('[stations.tx]\nlimits = "strict.toml"')
    bench.run({"tx": {"hum": 1}}, 2)
    files, verdicts, page = report_on(bench, "tx")
    assert (seconds(verdicts["hum"])["within"], seconds(verdicts["hum"])["beyond"]) == (30, 10)
    periods = [
        (each["template"]["name"], each["since"]) for each in json.loads(files["limits.json"])["limits"]
    ]
    assert periods == [("default", "2026-01-01T00:00:00.000000Z"), ("strict", "2026-01-01T00:00:30.000000Z")]
    assert "Licence 7, &lt;b&gt;clause&lt;/b&gt; 2" in page


def test_bit_errors_are_added_up(tmp_path):
    bench = Bench(tmp_path, "[stations.satellite]")
    clean = report_of("d2-mac", ber=0).model_copy(update={"counts": {"ber": (0, 500_000)}})
    bench.run({"satellite": clean}, 6)
    # With no errors in n bits, the ratio is below 3/n with 95 % confidence.
    assert "Bit error ratio 0 3,000,000 0 1.0e−06" in report_on(bench, "satellite")[2]


def test_a_chain_and_a_station_that_was_never_heard(tmp_path):
    network = {"studio": None, "relay": "studio", "tx-b": "relay", "tx-a": "relay", "other": "studio"}
    bench = Bench(tmp_path, network_text(network))
    bench.run({"studio": {"hum": 1}}, 4)
    assert chain_of(bench.store, "studio") == ["studio", "other", "relay", "tx-a", "tx-b"]
    files, _, _ = report_on(bench, "relay", None, bench.now + 1000, chain=True)
    hum = [
        (row["station"], row["verdict"])
        for row in table(files["verdicts.csv"])
        if row["measurement"] == "hum"
    ]
    assert hum == [("studio", "within limits"), *((name, "not shown") for name in ("relay", "tx-a", "tx-b"))]


@pytest.mark.parametrize(
    ("station", "out", "period", "words"),
    [
        ("studoi", "r.zip", (), "did you mean 'studio'"),
        ("studio", "nowhere/r.zip", (), "a folder that exists"),
        ("studio", "r.zip", (), "nothing is stored"),
        ("studio", "r.zip", (20, 10), "after its end"),
        ("studio", "r.zip", (MIDNIGHT + 10,), "none of it has passed"),
    ],
)
def test_a_report_that_cannot_be_made_leaves_the_old_one(tmp_path, station, out, period, words):
    (tmp_path / "r.zip").write_text("old")
    with pytest.raises(VitsmonError, match=words):
        make_report(Bench(tmp_path, "[stations.studio]").store, station, tmp_path / out, *period)
    assert (tmp_path / "r.zip").read_text() == "old"


def test_one_second_in_a_year_is_not_rounded_away():
    year = 365 * 86_400
    assert [percent_down(part, year) for part in (0, year - 1, year)] == ["0 %", "99.999 %", "100 %"]


@given(st.text(" \t\r\n=+-@'a＝"))
def test_no_cell_starts_a_formula_and_none_loses_its_text(text):
    cell = as_text(text)
    assert not cell.lstrip().startswith(("=", "+", "-", "@", "＝"))
    assert cell.removeprefix("'") == text
