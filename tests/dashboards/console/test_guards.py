"""Roles, and the guards against other sites and oversized requests."""

import re

import pytest

from tests.support.collecting import Bench, chain_text
from tests.support.console import collector_of, serving
from vitsmon.dashboards.console import accounts

SILENCE = "/api/v1/stations/studio/silence"
OPEN_TO_ALL = {"/healthz", "/api/v1/session"}


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path, chain_text("studio"))
    bench.run({"studio": {"hum": 9}}, 3)
    return bench


@pytest.fixture
def http(bench):
    with serving(collector_of(bench)) as client:
        yield client


def bearer(bench, role):
    return {"authorization": f"Bearer {accounts.add_token(bench.folder, f'{role} script', role)}"}


def operations(http):
    paths = http.get("/openapi.json").json()["paths"]
    return [
        (method, re.sub("{id}", "1", path.replace("{name}", "studio")))
        for path, methods in paths.items()
        for method in methods
        if path not in OPEN_TO_ALL
    ]


def test_every_route_needs_credentials_once_there_are_any(bench, http):
    assert http.get("/api/v1/stations").status_code == 200
    bearer(bench, "viewer")
    assert len(operations(http)) > 20
    for method, path in operations(http):
        assert http.request(method, path).status_code == 401, path
        assert http.request(method, path, headers={"authorization": "Bearer wrong"}).status_code == 401, path
    assert http.get("/healthz").status_code == http.get("/").status_code == 200


def test_only_an_operator_can_change_anything(bench, http):
    viewer, operator = bearer(bench, "viewer"), bearer(bench, "operator")
    changes = [(method, path) for method, path in operations(http) if method != "get"]
    assert len(changes) > 5
    for method, path in changes:
        assert http.request(method, path, headers=viewer).status_code == 403, path
    assert bench.store.operator.log() == []
    assert http.get("/api/v1/stations", headers=viewer).status_code == 200
    assert http.post(SILENCE, json={"seconds": 60}, headers=operator).status_code == 200
    assert bench.store.operator.log()[0].by == "operator script"


def test_signing_in_and_out(bench, http):
    token = accounts.add_token(bench.folder, "wall", "viewer")
    assert http.get("/api/v1/session").json() == {"user": None}
    assert http.post("/api/v1/session", json={"name": "wall", "password": "wrong"}).status_code == 401
    cookie = http.post("/api/v1/session", json={"name": "wall", "password": token}).headers["set-cookie"]
    assert {"httponly", "samesite=strict"} <= set(cookie.lower().split("; "))
    assert http.get("/api/v1/session").json()["user"] == {"name": "wall", "role": "viewer", "signed_in": True}
    http.delete("/api/v1/session")
    assert http.get("/api/v1/alarms").status_code == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "http://example.org"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
        {"sec-fetch-site": "cross-site"},
        {"sec-fetch-site": "same-site"},
        {"host": "example.org", "origin": "http://example.org", "sec-fetch-site": "same-origin"},
        {"host": "127.0.0.1.example.org"},
    ],
)
def test_another_site_can_neither_change_nor_read(bench, http, headers):
    assert http.post(SILENCE, json={"seconds": 60}, headers=headers).status_code == 403
    assert http.get("/api/v1/stations", headers=headers).status_code == 403
    assert bench.store.operator.log() == []


def test_the_console_itself_and_links_to_it_pass(bench, http):
    own = {"origin": str(http.base_url).rstrip("/")}
    assert http.post(SILENCE, json={"seconds": 60}, headers=own).status_code == 200
    assert http.get("/", headers={"sec-fetch-site": "cross-site"}).status_code == 200
    for host in ("localhost:9000", "[::1]:8570"):
        assert http.get("/api/v1/alarms", headers={"host": host}).status_code == 200
    named = {"host": "noc.example.org", **bearer(bench, "viewer")}
    assert http.get("/api/v1/alarms", headers=named).status_code == 200


@pytest.mark.parametrize(
    ("content", "media_type", "status"),
    [
        (b'{"seconds": 60}', "text/plain", 422),
        (b'{"seconds": NaN}', "application/json", 422),
        (b'{"seconds": 60, "nots": ""}', "application/json", 422),
        (b'{"seconds": 60, "note": "\\ud800"}', "application/json", 422),
        (b"[" * 16_000, "application/json", 400),
        (b" " * 17_000, "application/json", 413),
        ([b" " * 1000] * 17, "application/json", 413),  # in chunks, with no length given
    ],
    ids=range(7),
)
def test_a_bad_body_changes_nothing(bench, http, content, media_type, status):
    content = content if isinstance(content, bytes) else iter(content)
    answer = http.post(SILENCE, content=content, headers={"content-type": media_type})
    assert answer.status_code == status
    assert isinstance(answer.json()["detail"], str)
    assert bench.store.operator.log() == []


def test_a_long_address_is_refused(http):
    assert http.get("/api/v1/alarms?station=" + "x" * 5000).status_code == 414


def test_every_answer_forbids_foreign_and_inline_code(http):
    for path in ("/", "/static/js/main.js", "/api/v1/stations", "/nothing"):
        policy = http.get(path).headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
    assert http.get("/docs").status_code == 404
