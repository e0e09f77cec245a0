import pytest

from tests.support.collecting import Bench
from tests.support.processes import vitsmon
from vitsmon.collector.checking import check_config, check_file
from vitsmon.collector.enrolment import enrol
from vitsmon.schemas.errors import VitsmonError


def test_check_tells_the_kinds_of_file_apart_and_reports_every_bad_one(tmp_path):
    enrol("studio", tmp_path, ["tcp://127.0.0.1:5570"], tmp_path / "station.toml")
    files = {
        "own.toml": 'extends = "default"\n[limits.hum]\nalarm = 5',
        "good.toml": '[stations.relay]\nupstream = "studio"\nlimits = "own.toml"',
        "bad-limits.toml": "[limits.diff_gian_pp]\nalarm = 2",
        "bad.toml": '[emial]\nto = ["noc@example.org"]',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    result = vitsmon("check", "--data", ".", "station.toml", "fcc-cable", *files, cwd=tmp_path)
    assert result.returncode == 2
    for line in (
        "station file for 'studio'",
        "valid template: own",
        "1 station, 1 link",
        "'relay' is not enrolled",
    ):
        assert line in result.stdout
    first, second = result.stderr.splitlines()
    assert "bad-limits.toml: limits.diff_gian_pp" in first and "'diff_gain_pp'" in first
    assert "bad.toml: emial" in second and "'email'" in second


def test_a_secret_must_be_within_reach(tmp_path, monkeypatch):
    path = tmp_path / "c.toml"
    path.write_text('[influxdb]\ntoken = { env = "VITSMON_TEST_TOKEN" }')
    with pytest.raises(VitsmonError, match="VITSMON_TEST_TOKEN"):
        check_file(str(path), None)
    monkeypatch.setenv("VITSMON_TEST_TOKEN", "hush")
    assert "valid configuration" in check_file(str(path), None)


def test_an_upstream_station_stays_known_after_its_key_is_gone(tmp_path):
    Bench(tmp_path).send("studio", {"hum": 0})
    path = tmp_path / "c.toml"
    path.write_text('[stations.relay]\nupstream = "studio"')
    assert "valid configuration" in check_config(path, tmp_path)
    with pytest.raises(VitsmonError, match=r"unknown station 'studio'.*--data"):
        check_config(path, None)
