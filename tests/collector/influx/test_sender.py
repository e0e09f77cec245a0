import itertools
import math
import time
from contextlib import closing

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from tests.support.influx import PASSWORD, scripted_server, victoria_metrics
from tests.support.processes import eventually, free_port
from vitsmon.collector.influx.lines import line, tag_value
from vitsmon.collector.influx.sender import NotWrittenError, Sender
from vitsmon.schemas.influx import InfluxConfig

_times = itertools.count(1_700_000_000)


def send(text, url, **settings):
    with closing(Sender(InfluxConfig(url=url, **settings))) as sender:
        return sender.send(text)


def send_v1(text, influxd, database, password=PASSWORD, **settings):
    return send(text, influxd.url, database=database, username="vitsmon", password=password, **settings)


def points(count):
    return [line("vits", {"station": "a"}, {"hum": n}, next(_times)) for n in range(count)]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.text(st.sampled_from("\\ ,=\"'#") | st.characters(categories=["L", "N", "P", "S"]), min_size=1),
    st.floats(allow_nan=False, allow_infinity=False),
)
@example("a,b=c d=1 5", 3579545.4545454546)
@example("a\\b", 1e-300)
def test_any_name_and_value_come_back_as_written(influxd, database, name, value):
    now = next(_times)
    text = line("vits", {"station": name, "system": None}, {"hum": value, "k_2t": math.nan}, now + 0.25)
    assert send_v1(text, influxd, database) == 0
    (row,) = influxd.query(f"SELECT * FROM vits WHERE time >= {now}s", database)
    assert (row.pop("time"), float(row.pop("hum"))) == (now * 10**6 + 250_000, value)
    assert row == {"station": tag_value(name) if "\\" in name else name}


def test_a_whole_number_is_still_a_float(influxd, database):
    send_v1(line("vits", {}, {"a": 1, "b": True}, 1.0, digits="g"), influxd, database)
    assert {row["fieldType"] for row in influxd.query("SHOW FIELD KEYS", database)} == {"float"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"password": "wrong"}, "refuses the login"),
        ({"database": "absent"}, "lacks the database 'absent'"),
        ({"api": "v2"}, "has no /api/v2/write"),
    ],
)
def test_a_wrong_setting_is_named_and_costs_no_point(influxd, database, change, words):
    with pytest.raises(NotWrittenError, match=words) as failure:
        send_v1(points(1)[0], influxd, **{"database": database, **change})
    assert failure.value.lasting
    assert "wrong" not in str(failure.value)


def test_a_closed_port_is_a_passing_failure():
    with pytest.raises(NotWrittenError, match=r"does not answer: .*refused") as failure:
        send(points(1)[0], f"http://127.0.0.1:{free_port()}")
    assert not failure.value.lasting


@pytest.mark.parametrize("bad", ["vits no fields\n", 'vits,station=a hum="text" 1700000000000000000\n'])
def test_a_bad_point_does_not_block_the_rest(influxd, database, bad):
    first, *rest = points(9)
    send_v1(first, influxd, database)
    assert send_v1("".join([*rest[:4], bad, *rest[4:]]), influxd, database) == 1
    assert influxd.query("SELECT count(hum) FROM vits", database)[0]["count"] == 9


def test_a_batch_too_large_for_the_server_is_split(influxd, database):
    assert send_v1("".join(points(6000)), influxd, database) == 0
    assert influxd.query("SELECT count(hum) FROM vits", database)[0]["count"] == 6000


def test_the_v2_route_against_victoria_metrics(tmp_path):
    now = int(time.time())
    text = "".join(line("vits", {"station": "north relay, 1"}, {"hum": n / 4}, now - n) for n in range(5))
    with victoria_metrics(tmp_path) as (url, export):
        assert send(text, url, token="secret", org="noc") == 0
        (series,) = eventually(lambda: export("vits_hum"))
    assert series["metric"]["station"] == "north relay, 1"
    assert dict(zip(series["timestamps"], series["values"], strict=True)) == {
        1000 * (now - n): n / 4 for n in range(5)
    }


def test_a_server_that_refuses_whole_batches_as_2_x_does():
    stored = []

    def answer(request, body):
        assert request.path == "/api/v2/write?bucket=vitsmon&precision=ns&org=noc"
        assert request.headers["Authorization"] == "Token secret"
        if b"bad" in body:
            return 400, {"code": "invalid", "message": "unable to parse 'bad'"}, {}
        stored.extend(body.decode().splitlines())
        return 204, None, {}

    good = points(20)
    with scripted_server(answer) as url:
        assert send("".join([*good[:3], "bad\n", *good[3:], "bad\n"]), url, token="secret", org="noc") == 2
    assert [text + "\n" for text in stored if text.startswith("vits,")] == good


@pytest.mark.parametrize(
    ("status", "headers", "lasting", "wait"),
    [
        (400, {}, True, 0),
        (200, {"Content-Type": "text/html"}, True, 0),
        (302, {}, True, 0),
        (429, {"Retry-After": "7"}, False, 7),
        (503, {"Retry-After": "soon"}, False, 0),
    ],
)
def test_points_are_kept_when_nothing_gets_in(status, headers, lasting, wait):
    with scripted_server(lambda *_: (status, {}, headers)) as url, pytest.raises(NotWrittenError) as failure:
        send("".join(points(3)), url, token="secret")
    assert (failure.value.lasting, failure.value.retry_after) == (lasting, wait)
