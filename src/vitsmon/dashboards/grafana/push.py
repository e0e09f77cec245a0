"""Sends the set through Grafana's HTTP API. Every object has a fixed uid, so a second run only updates."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from vitsmon.dashboards.grafana.boards import dashboards
from vitsmon.dashboards.grafana.rules import rule_groups
from vitsmon.dashboards.grafana.setup import CONTACT_POINT, FOLDER, SOURCE_UID, Setup
from vitsmon.schemas.errors import VitsmonError

_TIMEOUT_SECONDS = 30
_LOGIN_HELP = (
    "set GRAFANA_TOKEN to the token of an Admin service account, or GRAFANA_USER and GRAFANA_PASSWORD"
)


def send(setup: Setup, url: str, ca_file: Path | None = None) -> str:
    """Returns a sentence on what was sent."""
    source, boards, groups = _data_source(setup), dashboards(setup), rule_groups(setup)
    grafana, address = _connect(url, ca_file)
    from grafana_client.client import GrafanaException

    try:
        if not _exists(grafana.folder.get_folder, FOLDER):
            grafana.folder.create_folder(FOLDER, uid=FOLDER)
        if _exists(grafana.datasource.get_datasource_by_uid, SOURCE_UID):
            grafana.datasource.update_datasource_by_uid(SOURCE_UID, source)
        else:
            grafana.datasource.create_datasource(source)
        for board in boards:
            grafana.dashboard.update_dashboard({"dashboard": board, "folderUid": FOLDER, "overwrite": True})
        _send_alerting(grafana.alertingprovisioning, {"name": CONTACT_POINT, **setup.receiver()}, groups)
    except GrafanaException as error:
        if error.status_code in (401, 403):
            raise VitsmonError(
                f"Grafana at {address} refuses the login or its rights; {_LOGIN_HELP}"
            ) from None
        raise VitsmonError(f"Grafana at {address}: {' '.join(str(error).split())[:400]}") from None
    except (OSError, ValueError) as error:
        raise VitsmonError(f"cannot talk to Grafana at {address}: {error}") from None
    rules = sum(len(group["rules"]) for group in groups)
    return f"Sent {len(boards)} dashboards and {rules} alert rules to the folder {FOLDER!r} at {address}"


def _send_alerting(api: Any, contact_point: dict[str, Any], groups: list[dict[str, Any]]) -> None:
    if any(point.get("uid") == CONTACT_POINT for point in api.get_contactpoints() or ()):
        api.update_contactpoint(CONTACT_POINT, contact_point)
    else:
        api.create_contactpoint(contact_point)
    known = {rule.get("uid") for rule in api.get_alertrules_all() or ()}
    for group in groups:
        # Before 11.5.2, a group cannot bring in a rule whose uid is new.
        for rule in group["rules"]:
            if rule["uid"] not in known:
                api.create_alertrule(rule)
        api.update_rule_group(FOLDER, group["title"], group)


def _exists(get: Callable[[str], object], uid: str) -> bool:
    from grafana_client.client import GrafanaClientError

    try:
        found = get(uid)
    except GrafanaClientError as error:
        # A missing folder may also get 403. If rights are lacking, creating it will say so.
        if error.status_code in (403, 404):
            return False
        raise
    if not isinstance(found, dict):
        raise ValueError("it answers with something other than Grafana's API")
    return True


def _data_source(setup: Setup) -> dict[str, Any]:
    if not (variable := setup.secret_variable):
        return setup.data_source()
    configured = (
        (setup.influx.password or setup.influx.token) if setup.user == setup.influx.username else None
    )
    if not (secret := os.environ.get(variable) or (configured and configured.reveal())):
        raise VitsmonError(f"set {variable} to the password of the InfluxDB user {setup.user!r}")
    return setup.data_source() | setup.secure_data(secret)


def _connect(url: str, ca_file: Path | None) -> tuple[Any, str]:
    """The client, and its address without any login."""
    try:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            raise ValueError
    except ValueError:
        raise VitsmonError("write Grafana's address like https://grafana.example.org") from None
    try:
        from grafana_client import GrafanaApi
    except ImportError:
        raise VitsmonError(
            "`grafana push` needs grafana-client: in the checkout, run pip install '.[grafana]'. "
            "`grafana export` works without it"
        ) from None
    user = unquote(parts.username or "") or os.environ.get("GRAFANA_USER")
    password = unquote(parts.password or "") or os.environ.get("GRAFANA_PASSWORD", "")
    token = os.environ.get("GRAFANA_TOKEN", "").strip()
    if not (token.isascii() and token.isprintable()):
        raise VitsmonError("GRAFANA_TOKEN has characters that no token has")
    host, prefix = parts.netloc.rpartition("@")[2], parts.path.strip("/")
    grafana = GrafanaApi(
        (user, password) if user else token or None,
        host=host,
        protocol=parts.scheme,
        url_path_prefix=prefix and f"{prefix}/",
        verify=str(ca_file) if ca_file else True,
        timeout=_TIMEOUT_SECONDS,
    )
    return grafana, f"{parts.scheme}://{host}/{prefix}"
