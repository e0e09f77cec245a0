"""Notifications as a collector would make them."""

from vitsmon.schemas.limits import Band
from vitsmon.schemas.message import Cause, Contribution, Finding, Message

NOW = 1_800_000_000.0


def finding(station="north-relay", **changes):
    own = Contribution(station=station, upstream="studio", value=14.1, uncertainty=0.3)
    fields = {
        "station": station,
        "measurement": "diff_gain_pp",
        "severity": "alarm",
        "opened": NOW,
        "value": 15.2,
        "uncertainty": 0.2,
        "limit": Band(max=12),
        "template": "default",
        "checked": False,
        "cause": Cause(station=station, upstream="studio", kind="link", contributors=(own,)),
        "affected": ("hill-top", "harbour"),
    }
    return Finding(**fields | changes)


def message(station="north-relay", kind="alarm", **changes):
    return Message(kind=kind, created=NOW, findings=(finding(station, **changes),))
