"""Checks an audit report from the zip alone: signature, hashes, and the evidence measured again."""

from dataclasses import dataclass, field
from pathlib import Path

from cryptography.exceptions import InvalidSignature
from pydantic import ValidationError

from vitsmon.dashboards.audit import layout
from vitsmon.dashboards.audit.archive import Archive, UnreadableMemberError, open_archive
from vitsmon.dashboards.audit.remeasure import Remeasurement, remeasure
from vitsmon.dashboards.audit.signing import fingerprint, parse_public
from vitsmon.schemas.errors import VitsmonError

_SEAL = {layout.MANIFEST: layout.MAX_MANIFEST_BYTES, layout.SIGNATURE: 64, layout.PUBLIC_KEY: 4096}


@dataclass
class Verification:
    problems: list[tuple[str, str]] = field(default_factory=list)
    """A file's name, and what is wrong with it."""
    fingerprint: str | None = None
    manifest: layout.Manifest | None = None
    """Set only if its signature holds."""
    evidence: Remeasurement | None = None
    """Set only if every file is intact."""


def verify_report(path: Path, pinned: str | None = None) -> Verification:
    """`pinned` is the fingerprint that the key must have."""
    result = Verification()
    with open_archive(path) as archive:
        manifest = _check_seal(archive, result, pinned)
        if manifest:
            result.problems += _check_files(archive, manifest)
        if manifest and not result.problems:
            result.evidence = remeasure(archive, manifest)
            result.problems += result.evidence.problems
    return result


def _check_seal(archive: Archive, result: Verification, pinned: str | None) -> layout.Manifest | None:
    parts = {}
    for name, limit in _SEAL.items():
        try:
            parts[name] = archive.read(name, limit)
        except KeyError:
            result.problems.append((name, "missing"))
        except UnreadableMemberError as error:
            result.problems.append((name, f"altered: {error}"))
    if result.problems:
        return None
    if (key := parse_public(parts[layout.PUBLIC_KEY])) is None:
        result.problems.append((layout.PUBLIC_KEY, "altered: it is not an Ed25519 public key"))
        return None
    result.fingerprint = fingerprint(key)
    if pinned and pinned != result.fingerprint:
        result.problems.append((layout.PUBLIC_KEY, f"this is not the key that was pinned, {pinned}"))
    manifest, unreadable = _parse(parts[layout.MANIFEST])
    try:
        key.verify(parts[layout.SIGNATURE], parts[layout.MANIFEST])
    except InvalidSignature:
        cause = f"the signature does not hold: this, {layout.SIGNATURE} or {layout.PUBLIC_KEY} was altered"
        result.problems.append((layout.MANIFEST, f"{cause}; also, {unreadable}" if unreadable else cause))
        return None
    if manifest is None:
        raise VitsmonError(f"{layout.MANIFEST}: {unreadable}")
    result.manifest = manifest
    return manifest


def _parse(text: bytes) -> tuple[layout.Manifest | None, str]:
    # Parsing takes memory by the value, not by the byte, and a true manifest has few for each file.
    if sum(map(text.count, b",[{")) > layout.MAX_MANIFEST_VALUES:
        return None, f"it has more than the limit of {layout.MAX_MANIFEST_VALUES:,} values"
    try:
        if (version := layout.Versioned.model_validate_json(text).version) != layout.FORMAT_VERSION:
            return None, f"report format version {version} is unknown to this release; upgrade vitsmon"
        return layout.Manifest.model_validate_json(text), ""
    except ValidationError:
        return None, "it is not the manifest of a vitsmon report"


def _check_files(archive: Archive, manifest: layout.Manifest) -> list[tuple[str, str]]:
    listed, present = manifest.files, archive.sizes
    problems = [(name, "added: the zip holds it more than once") for name in archive.repeated]
    problems += [(name, "added") for name in present if name not in listed and name not in _SEAL]
    expected = dict.fromkeys([*listed, layout.PAGE, layout.READINGS])
    problems += [(name, "missing") for name in expected if name not in present]
    both = [name for name in listed if name in present]
    problems += [(name, "altered") for name in both if present[name] != listed[name].size]
    same_size = [name for name in both if present[name] == listed[name].size]
    archive.check_size(same_size)
    for name in same_size:
        try:
            if archive.sha256(name) != listed[name].sha256:
                problems.append((name, "altered"))
        except UnreadableMemberError as error:
            problems.append((name, f"altered: {error}"))
    return problems
