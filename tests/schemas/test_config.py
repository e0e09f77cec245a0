import re
from contextlib import suppress

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.schemas.config import load_config
from vitsmon.schemas.errors import VitsmonError

EXAMPLE = """
[stations.north-relay]
upstream = "studio"
limits = "own.toml"
groups = ["nörth"]

[alarms]
consecutive = 2
group_wait_seconds = 15

[email]
host = "127.0.0.1"
port = 25
security = "none"
sender = "vitsmon@example.org"
to = ["noc@example.org"]

[influxdb]
url = "http://127.0.0.1:8086"
database = "vitsmon"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_whole_file_loads_with_its_templates(tmp_path, encoding):
    (tmp_path / "own.toml").write_text("[limits.hum]\nalarm = 2")
    (tmp_path / "c.toml").write_text(EXAMPLE, encoding, newline="\r\n")
    config = load_config(tmp_path / "c.toml", enrolled=["studio"])
    (tmp_path / "own.toml").unlink()
    assert (config.station("north-relay").groups, config.alarms.consecutive) == (("nörth",), 2)
    assert (config.template("north-relay").name, config.template("studio").name) == ("own", "default")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[alarm]", "alarm: unknown key; did you mean 'alarms'?"),
        ("[alarms]\nconsecutiv = 3", "alarms.consecutiv: unknown key; did you mean 'consecutive'?"),
        ("[alarms]\nconsecutive = 0", "alarms.consecutive: Input should be greater than or equal to 1"),
        ("[alarms]\ngroup_wait_seconds = 1,5", "write decimals with a point"),
        (
            '[stations.a]\nupstream = "studoi"',
            "stations.a.upstream: unknown station 'studoi'; did you mean 'studio'?",
        ),
        ('[stations.a]\nupstream = "a"', "cycle: a ← a"),
        ('[stations]\na.upstream = "b"\nb.upstream = "c"\nc.upstream = "b"', "cycle: b ← c ← b"),
        (
            '[stations.a]\nlimits = "defualt"',
            "stations.a.limits: no limit template or file is called 'defualt'; did",
        ),
        ('[stations.a]\nlimits = "gone.toml"', "stations.a.limits: cannot read"),
        ('[stations.a]\nlimits = "default.toml"', "both called 'default'"),
        ('[stations." a"]', "no space at either end"),
        ("[retention]\nfive_minute_days = 9000", "cannot be more than hourly_days"),
        ("version = 2\n[novelty]", "upgrade vitsmon"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(tmp_path, text, message):
    (tmp_path / "default.toml").write_text("[limits.hum]\nalarm = 2")
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(VitsmonError, match=f"c.toml.*{re.escape(message)}"):
        load_config(tmp_path / "c.toml", enrolled=["studio"])


@given(st.dictionaries(st.sampled_from("abcdef"), st.sampled_from("abcdefg")))
def test_links_load_exactly_when_every_path_ends_at_a_known_station(tmp_path_factory, links):
    def head(name):
        for _ in range(7):
            name = links.get(name, name)
        return name

    path = tmp_path_factory.getbasetemp() / "links.toml"
    path.write_text(tomli_w.dumps({"stations": {name: {"upstream": above} for name, above in links.items()}}))
    loaded = False
    with suppress(VitsmonError):
        loaded = bool(load_config(path, enrolled="g"))
    assert loaded == all(head(name) == "g" for name in links)
