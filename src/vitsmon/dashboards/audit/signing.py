"""The collector's Ed25519 key, which signs its audit reports."""

import contextlib
import hashlib
import re
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from vitsmon.collector.private import write_private
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import read_text

KEY_FILE = "audit-key.pem"

_PUBLIC = serialization.PublicFormat.SubjectPublicKeyInfo


def signing_key(data_dir: Path) -> Ed25519PrivateKey:
    """The data folder's key, made on first use."""
    path = data_dir / KEY_FILE
    if not path.exists():
        pem = Ed25519PrivateKey.generate().private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        with contextlib.suppress(FileExistsError):  # another process was first, and its key stands
            write_private(path, pem, replace=False)
    with contextlib.suppress(ValueError, TypeError, UnsupportedAlgorithm):
        key = serialization.load_pem_private_key(read_text(path).encode(), None)
        if isinstance(key, Ed25519PrivateKey):
            return key
    raise VitsmonError(f"{path} is not an unencrypted Ed25519 private key; restore it from a backup")


def public_pem(key: Ed25519PublicKey) -> bytes:
    return key.public_bytes(serialization.Encoding.PEM, _PUBLIC)


def parse_public(pem: bytes) -> Ed25519PublicKey | None:
    with contextlib.suppress(ValueError, UnsupportedAlgorithm):
        key = serialization.load_pem_public_key(pem)
        if isinstance(key, Ed25519PublicKey):
            return key
    return None


def fingerprint(key: Ed25519PublicKey) -> str:
    """The SHA-256 of the key in DER form, which OpenSSL can work out as well."""
    return "SHA256:" + hashlib.sha256(key.public_bytes(serialization.Encoding.DER, _PUBLIC)).hexdigest()


def pinned_fingerprint(pin: str) -> str:
    """What `--key` means: a fingerprint however it was copied, or a file with that or with a public key."""
    if found := _typed_fingerprint(pin):
        return found
    with contextlib.suppress(OSError, ValueError):
        if not Path(pin).is_dir() and Path(pin).exists():
            text = read_text(Path(pin))
            key = parse_public("\n".join(line.strip() for line in text.split("\n")).encode())
            if found := fingerprint(key) if key else _typed_fingerprint(text):
                return found
            raise VitsmonError(f"{pin} holds neither a fingerprint nor an Ed25519 public key in PEM form")
    raise VitsmonError(f"--key {pin!r} is neither a file nor a fingerprint (SHA256: and 64 hex digits)")


def _typed_fingerprint(text: str) -> str | None:
    digits = re.sub(r"[\s:]", "", text.lower()).removeprefix("sha256")
    return f"SHA256:{digits}" if re.fullmatch("[0-9a-f]{64}", digits) else None
