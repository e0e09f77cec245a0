import email
import email.policy
import html
import json

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.support.mail import text_of
from tests.support.messages import NOW, finding, message
from vitsmon.collector.notify.render import as_email, as_json, as_page
from vitsmon.schemas.message import Cause, Contribution, Message

CONSOLE = "https://noc.example.org/"
TREND = tuple((NOW + 5 * step, 1.0 if step < 0 else 15.2) for step in range(-20, 4))


def rendered(notice):
    raw = as_email(notice, "vitsmon@example.org", ["noc@example.org"], CONSOLE)
    assert raw.isascii() and max(map(len, raw.split(b"\r\n"))) <= 998
    return email.message_from_bytes(raw, policy=email.policy.default)


def test_an_alarm_gives_reading_limit_link_stations_plot_and_console():
    mail = rendered(message(trend=TREND))
    assert mail["Subject"] == "[vitsmon] ALARM north-relay: Differential gain 15.20 % (2 downstream affected)"
    facts = (
        "15.20 ± 0.20 %",
        "at most 12 %",
        "not checked",
        "studio → north-relay: 14.10",
        "hill-top, harbour",
    )
    for body in (text_of(mail), text_of(mail, "html")):
        assert all(fact in body for fact in facts)
        assert "https://noc.example.org/#/station/north-relay" in body
    (picture,) = (part for part in mail.walk() if part.get_content_type() == "image/png")
    assert picture.get_content().startswith(b"\x89PNG") and len(picture.get_content()) < 50_000
    assert f'src="cid:{picture["Content-ID"].strip("<>")}"' in text_of(mail, "html")
    assert 'src="data:image/png;base64,' in as_page(message(trend=TREND), CONSOLE)


def test_a_total_lists_its_contributors():
    parts = (
        Contribution(station="b", upstream="a", value=7.0, uncertainty=0, share=0.55),
        Contribution(station="a", upstream=None, value=5.7, uncertainty=0, share=0.45),
    )
    body = text_of(rendered(message("b", cause=Cause(station="b", kind="total", contributors=parts))))
    assert "No single link" in body and "a → b: 7.00 % by itself, 55 % of the total" in body
    assert "up to a: 5.70 %" in body


def test_the_gravest_finding_leads():
    lost = finding(measurement="no_signal", value=None, limit=None, cause=None, affected=())
    notice = Message(kind="reminder", created=NOW, findings=(finding(severity="caution", affected=()), lost))
    assert rendered(notice)["Subject"] == "[vitsmon] ALARM (reminder) north-relay: No signal and 1 more"


def test_a_recovery_says_how_long_it_lasted():
    mail = rendered(message(kind="recovery", value=1.1, closed=NOW + 720))
    assert mail["Subject"] == "[vitsmon] RECOVERED north-relay: Differential gain"
    assert "after 12 min" in text_of(mail)


@pytest.mark.parametrize(
    ("name", "values"), [("ber", (0, 2e-3)), ("subcarrier_frequency", (4433618.75,) * 2)]
)
def test_awkward_series_are_plotted(name, values):
    trend = ((NOW, values[0]), (NOW + 1, values[1]))
    assert "data:image/png" in as_page(message(measurement=name, trend=trend, limit=None), None)


@given(st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=100))
@example("x\r\nBcc: other@example.org")
@example("=?utf-8?q?=0D=0ABcc:_other@example.org?=")
@example('"><script>alert(1)</script>{{ 7*7 }}')
@example("Höhe 1/北")
def test_a_station_name_stays_text(name):
    mail, plain = rendered(message(name, detail=name)), rendered(message())
    assert mail.keys() == plain.keys() and not mail.defects and "\n" not in mail["Subject"]
    if name.isprintable() and " " not in name:
        assert name in mail["Subject"].replace("\u200b", "")
        assert name in html.unescape(text_of(mail, "html"))
    assert (
        text_of(mail, "html").count("<") == text_of(rendered(message(detail="x")), "html").count("<")
        or not name.strip()
    )
    assert json.loads(as_json(message(name), CONSOLE))["findings"][0]["station"] == name


def test_a_network_outage_is_one_short_email_that_names_every_station():
    silent = {"measurement": "silent", "value": None, "limit": None, "cause": None, "affected": ()}
    findings = tuple(finding(f"s{index}", **silent) for index in range(1000))
    mail = rendered(Message(kind="alarm", created=NOW, findings=findings))
    assert mail["Subject"] == "[vitsmon] ALARM s0, s1, s2 and 997 more: Probe silent"
    assert "at s999" in text_of(mail) and len(text_of(mail)) < 50_000


def test_a_subject_of_any_length_reads_back_as_written():
    for length in range(1, 30):
        name = "n" * length
        subject = f"[vitsmon] ALARM {name}: Differential gain 15.20 % (2 downstream affected)"
        assert rendered(message(name))["Subject"] == subject


def test_a_lost_test_line_is_named_in_words():
    lost = message(measurement="test_line:itu-17", value=None, limit=None, affected=())
    assert rendered(lost)["Subject"] == "[vitsmon] ALARM north-relay: Test line itu-17 lost"
