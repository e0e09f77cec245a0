"""`vitsmon verify` on true reports, altered ones, forged ones and hostile zips."""

import contextlib
import hashlib
import json
import re
import subprocess
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import needs
from tests.support.audit import measured_pal, packed_as, run_pal, signed_again, table, unpacked
from tests.support.collecting import Bench
from tests.support.console import HOSTILE, network_text
from tests.support.processes import vitsmon
from vitsmon.dashboards.audit import archive
from vitsmon.dashboards.audit.signing import pinned_fingerprint
from vitsmon.dashboards.audit.verify import verify_report
from vitsmon.schemas import codec
from vitsmon.schemas.errors import VitsmonError

RELEASED = Path(__file__).parents[2] / "fixtures" / "v1" / "audit-report.zip"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    bench = Bench(tmp_path_factory.mktemp("data"), network_text({HOSTILE: None}))
    run_pal(bench, {HOSTILE: {}}, 2)
    run_pal(bench, {HOSTILE: {"diff_phase": 15}}, 4)
    path = bench.folder / "report.zip"
    result = vitsmon(
        "report", "--data", bench.folder, "--station", HOSTILE, "--to", "2026-01-01T00:00:30Z", "--out", path
    )
    assert result.returncode == 0, result.stderr
    return path


@pytest.fixture
def files(report):
    return unpacked(report)


@pytest.fixture
def problems(tmp_path):
    return lambda files, **options: verify_report(packed_as(tmp_path / "copy.zip", files), **options).problems


def faulty(files):
    """The names of the snapshot behind the alarm, and of its readings."""
    name = max(name for name in files if name.endswith(".vsnp"))
    return name, name.replace(".vsnp", ".json")


def test_a_true_report_verifies_under_its_pinned_key(report, tmp_path):
    key = vitsmon("access", "key", "--data", report.parent)
    (tmp_path / "key.pem").write_text(key.stdout.replace("\n", "\r\n"), "utf-16")
    result = vitsmon("verify", report, "--key", tmp_path / "key.pem")
    assert result.returncode == 0, result.stderr
    assert key.stderr.split()[-1] in result.stdout
    identical, compared = re.search(r"2 snapshots measured again; (\d+) of (\d+)", result.stdout).groups()
    assert int(identical) == int(compared) > 40
    assert (report.parent / "audit-key.pem").stat().st_mode & 0o777 == 0o600


def test_openssl_agrees_on_the_signature_and_the_fingerprint(report, tmp_path):
    def openssl(arguments):
        command = [needs.program("openssl"), *arguments.split()]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout

    with zipfile.ZipFile(report) as packed:
        packed.extractall(tmp_path)
    openssl("pkeyutl -verify -pubin -inkey public-key.pem -rawin -in manifest.json -sigfile manifest.sig")
    digits = hashlib.sha256(openssl("pkey -pubin -in public-key.pem -outform DER")).hexdigest()
    assert (
        verify_report(report).fingerprint == f"SHA256:{digits}" == pinned_fingerprint(f" {digits.upper()}\n")
    )


def test_each_altered_or_missing_file_fails_by_name(files, problems):
    assert problems({"evidence/": b"", **files}) == []
    for name, content in files.items():
        middle = len(content) // 2
        flipped = content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]
        for altered in (flipped, content + b"\n"):
            found = problems(files | {name: altered})
            assert any(name in " ".join(each) and "altered" in each[1] for each in found), name
        assert problems({other: it for other, it in files.items() if other != name}) == [(name, "missing")]


def test_an_added_file_fails_by_name_and_is_never_written(files, tmp_path):
    (tmp_path / "in").mkdir()
    packed_as(tmp_path / "in" / "copy.zip", files | {"../note\x1b[2K\nVerified.": b"hello"})
    result = vitsmon("verify", "copy.zip", cwd=tmp_path / "in")
    assert result.returncode == 1
    assert result.stderr == "vitsmon: ../note\\x1b[2K\\nVerified.: added\n"
    assert "Verified" not in result.stdout
    assert [each.name for each in tmp_path.rglob("*")] == ["in", "copy.zip"]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_second_file_of_the_same_name_fails(files, tmp_path):
    path = packed_as(tmp_path / "copy.zip", files | {"report.html": b"All was well."})
    with zipfile.ZipFile(path, "a") as packed:
        packed.writestr("report.html", files["report.html"])
    assert verify_report(path).problems == [("report.html", "added: the zip holds it more than once")]


def test_only_a_pin_tells_another_signer(report, files, problems):
    forged = signed_again(files | {"report.html": b"All was well."})
    assert problems(forged) == []
    [(name, problem)] = problems(forged, pinned=verify_report(report).fingerprint)
    assert (name, "not the key that was pinned" in problem) == ("public-key.pem", True)
    with pytest.raises(VitsmonError, match="neither a file nor a fingerprint"):
        pinned_fingerprint("SHA256:1234")


@pytest.mark.parametrize("forgery", [{"value": 1.0, "unit": "°", "uncertainty": 100}, None])
def test_even_the_signer_cannot_misstate_or_drop_a_reading(files, problems, forgery):
    snapshot, record = faulty(files)
    stated = json.loads(files[record])
    true = stated["report"]["measurements"].pop("diff_phase_pp")
    assert true["value"] == pytest.approx(15, abs=1)
    stated["report"]["measurements"] |= {"diff_phase_pp": forgery} if forgery else {}
    name, problem = problems(signed_again(files | {record: json.dumps(stated).encode()}))[0]
    assert (name, problem.split()[0]) == (snapshot, "diff_phase_pp")


def test_even_the_signer_cannot_improve_the_table(files, problems):
    true = table(files["readings.csv"])[-1]["diff_phase_pp"]
    better = files["readings.csv"].replace(true.encode(), b"1.5")
    [(name, problem)] = problems(signed_again(files | {"readings.csv": better}))
    assert (name, "diff_phase_pp" in problem) == ("readings.csv", True)


def test_even_the_signer_cannot_swap_the_evidence(files, problems):
    snapshot, _ = faulty(files)
    header = codec.decode_header(files[snapshot])
    clean = measured_pal()[0]
    for other, words in (
        (codec.encode(clean), "another snapshot"),
        (codec.encode(clean.stamped(id=header.id, station=header.station)), "diff_phase_pp is stated as"),
        (b"junk", "not a vitsmon snapshot"),
    ):
        found = problems(signed_again(files | {snapshot: other}))
        assert any(name == snapshot and words in problem for name, problem in found)


def test_the_released_format_opens_and_a_later_one_is_refused(problems):
    result = verify_report(RELEASED)
    assert result.manifest.stations == ["north-relay"]
    assert result.evidence.snapshots == 1
    # Better analysis may move a fine reading past its uncertainty, but never these.
    assert not [
        each for each in result.problems if re.search("bar_amplitude|diff_phase_pp|csv", " ".join(each))
    ]
    with pytest.raises(VitsmonError, match=r"version 2 is unknown.*upgrade"):
        problems(signed_again(unpacked(RELEASED), version=2))


def test_what_is_no_zip_is_an_unreadable_file(report, tmp_path):
    (tmp_path / "cut.zip").write_bytes(report.read_bytes()[:5000])
    result = vitsmon("verify", tmp_path / "cut.zip")
    assert (result.returncode, "cut short" in result.stderr) == (2, True)
    with pytest.raises(VitsmonError, match="no such file"):
        verify_report(tmp_path / "absent.zip")


def test_bombs_are_refused_unread(files, problems, tmp_path):
    zeros = bytes(40 << 20)
    assert problems(files | {"manifest.json": zeros}) == [
        ("manifest.json", "altered: it is over the limit of 25,165,824 bytes")
    ]
    assert "limit of 500,000 values" in problems(files | {"manifest.json": b"[" + b"0," * 600_000})[0][1]
    small = {"manifest.json": files["manifest.json"], "report.html": zeros, "readings.csv": b""}
    with pytest.raises(VitsmonError, match="200 times its size"):
        problems(signed_again(small))
    found = verify_report(packed_as(tmp_path / "bzip2.zip", files, zipfile.ZIP_BZIP2)).problems
    assert "a method other than deflate" in found[0][1]


@pytest.mark.parametrize(
    ("limit", "value"), [("MAX_FILES", 10), ("MAX_DIRECTORY_BYTES", 500), ("MAX_UNPACKED_BYTES", 9000)]
)
def test_each_limit_of_size_holds(report, monkeypatch, limit, value):
    monkeypatch.setattr(archive, limit, value)
    with pytest.raises(VitsmonError, match="the limit of"):
        verify_report(report)


@given(st.lists(st.tuples(st.integers(-1200, 200), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_damaged_zip_never_crashes_and_never_passes_with_other_contents(tmp_path_factory, report, changes):
    damaged = bytearray(report.read_bytes())
    for place, value in changes:
        damaged[place] = value
    path = tmp_path_factory.getbasetemp() / "damaged.zip"
    path.write_bytes(damaged)
    with contextlib.suppress(VitsmonError):
        assert verify_report(path).problems or unpacked(path) == unpacked(report)
