"""Picks the reader for a capture, by its first bytes, its name and the files beside it."""

import stat
from importlib import import_module
from pathlib import Path

from vitsmon.probes.source import Source
from vitsmon.probes.sources import cvbs, tbc, tbc_metadata
from vitsmon.probes.sources.formats import SAMPLE_FORMATS
from vitsmon.probes.sources.raw import open_raw
from vitsmon.probes.sources.stream import STANDARD_INPUT, display_name
from vitsmon.schemas.capture import BASEBAND_FORMATS, DIGITAL_FORMATS, IQ_FORMATS, CaptureOptions
from vitsmon.schemas.errors import VitsmonError

_PACKED = {b"\x1f\x8b\x08": "gzip", b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"\xfd7zXZ": "xz"}
_UNDECODED_RF = ("lds", "ldf")


def open_capture(capture: str | Path, options: CaptureOptions) -> Source:
    """A file, a FIFO, a device, or `-` for standard input. Options override a file's metadata."""
    path = _samples_beside(Path(capture))
    suffix = path.suffix.lower().removeprefix(".")
    head = None if str(capture) == STANDARD_INPUT else _head(path)
    if (options.format or suffix) in DIGITAL_FORMATS or (head or b"").startswith(b"YUV4MPEG2"):
        frames: Source = import_module("vitsmon.probes.digital").open_frames(capture, options)
        return frames
    if head is not None and (source := _open_described(path, suffix, head, options)):
        return source
    if (options.format or suffix) not in SAMPLE_FORMATS:
        known = " ".join(BASEBAND_FORMATS + IQ_FORMATS)
        missing = f"--format ({known})" + ("" if options.rate else " and --rate")
        raise VitsmonError(f"{display_name(capture)} does not say what its samples are; give {missing}")
    return open_raw(capture, options.format or suffix, options)


def _samples_beside(path: Path) -> Path:
    """The capture that is meant when its metadata is named."""
    if path.name.lower().endswith((".tbc.json", ".tbc.db")):
        return path.with_suffix("")
    return path.with_suffix(".composite") if path.suffix.lower() == ".meta" else path


def _head(path: Path) -> bytes | None:
    """A regular file's first bytes. None for a FIFO or a device, from which they would be lost."""
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise VitsmonError(f"{path} is a folder, not a capture")
        if not stat.S_ISREG(mode):
            return None
        with path.open("rb") as file:
            head = file.read(16)
    except OSError as error:
        raise VitsmonError(f"cannot read {path}: {error.strerror}") from None
    if not head:
        raise VitsmonError(f"{path} is empty")
    return head


def _open_described(path: Path, suffix: str, head: bytes, options: CaptureOptions) -> Source | None:
    """A capture that describes itself, or None for plain samples."""
    if head.startswith(b"fLaC") or head[8:12] == b"WAVE" or suffix in ("wav", "flac", "w64"):
        from vitsmon.probes.sources.audio import open_audio

        return open_audio(path, options)
    if suffix in ("sigmf", "sigmf-meta") or (suffix == "sigmf-data" and not _plain(path, options)):
        from vitsmon.probes.sources.sigmf import open_sigmf

        return open_sigmf(path, options)
    if suffix == "tbc" and (tbc_metadata.metadata_of(path) or not options.format):
        return tbc.open_tbc(path, options)
    if suffix in ("composite", "y") and (cvbs.metadata_of(path) or not options.format):
        return cvbs.open_cvbs(path, options)
    if suffix in ("csv", "tsv", "txt"):
        from vitsmon.probes.sources.scope import open_scope

        return open_scope(path, options)
    if not options.format:
        if suffix in _UNDECODED_RF:
            raise VitsmonError(f"{path} is undecoded RF; decode it with ld-decode, and measure the .tbc")
        for magic, packer in _PACKED.items():
            if head.startswith(magic):
                raise VitsmonError(f"{path} is packed with {packer}; unpack it first")
    return None


def _plain(path: Path, options: CaptureOptions) -> bool:
    return options.format is not None and not path.with_suffix(".sigmf-meta").exists()
