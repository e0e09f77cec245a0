import email
import email.policy
import re
import signal
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.support.mail import text_of
from tests.support.processes import VITSMON, eventually, running, vitsmon
from vitsmon.demo.story import NARRATION, ROUND, Story, narration


@contextmanager
def demo(data, log):
    """The process, and a function that gets a list from its API."""
    command = [*VITSMON, "demo", "--data", data, "--http", "127.0.0.1:0", "--speed", 3]
    with log.open("w") as output, running(*command, stderr=output) as process:
        url = eventually(lambda: re.search(r"http://127\.0\.0\.1:\d+\n", log.read_text("utf-8")))[0].strip()
        with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
            yield process, lambda name: client.get(f"/api/v1/{name}").json()[name]


def stop(process, number):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    children = [child for each in lists for child in each.read_text().split()]
    process.send_signal(number)
    assert process.wait(60) == 0
    assert not [child for child in children if Path(f"/proc/{child}").exists()]


def test_the_story_is_told_and_can_be_started_again(tmp_path):
    data, log = tmp_path / "data", tmp_path / "log"
    with demo(data, log) as (process, get):
        eventually(lambda: process.poll() or log.read_text("utf-8").count("Subject:") >= 3, seconds=240)
        assert process.poll() is None, log.read_text("utf-8")
        stations = {station["name"]: station for station in get("stations")}
        causes = {a["station"]: a["caused_by"] for a in get("alarms") if a["measurement"] == "diff_gain_pp"}
        stop(process, signal.SIGINT)
    assert [station["system"] for station in stations.values()].count("pal") == 7
    assert stations["studio"]["measurements"]["bar_amplitude"]["value"] == pytest.approx(700, abs=2)
    assert stations["satellite"]["measurements"]["eye_height"]["value"] > 50
    assert causes == {"north-relay": None, "hill-top": "north-relay", "harbour": "north-relay"}

    saved = (path.read_bytes() for path in (data / "mail").glob("*.eml"))
    mails = [email.message_from_bytes(each, policy=email.policy.default) for each in saved]
    bodies = {mail["Subject"].partition(":")[0]: text_of(mail) for mail in mails}
    assert len(mails) == len(list((data / "mail").glob("*.html"))) == 3
    assert "link from city-tower to north-relay" in bodies["[vitsmon] ALARM north-relay"]
    assert "Forecast" in bodies["[vitsmon] DRIFT south-relay"]
    assert "silent" in bodies["[vitsmon] ALARM lakeside"]
    assert "Traceback" not in log.read_text("utf-8")

    with demo(data, log) as (process, get):
        eventually(lambda: all(s["last_seen"] > stations[s["name"]]["last_seen"] for s in get("stations")))
        stop(process, signal.SIGTERM)


def test_a_folder_with_real_stations_is_refused(tmp_path):
    vitsmon(
        "enrol", "tower", "--data", tmp_path, "--endpoint", "tcp://127.0.0.1:5570", "--out", tmp_path / "t"
    )
    result = vitsmon("demo", "--data", tmp_path, "--http", "127.0.0.1:0")
    assert result.returncode == 2 and "real stations" in result.stderr


def test_each_round_ends_with_all_well_and_is_told_once():
    told = [text for second in range(2 * ROUND) for text in narration(second, second + 1)]
    assert told == [text for _, text in NARRATION] * 2
    for seconds, troubled in ((ROUND - 1, False), (ROUND + 100, True)):
        story = Story(seconds)
        assert {story.is_compressing(), story.is_silent("lakeside"), bool(story.drift_db())} == {troubled}
