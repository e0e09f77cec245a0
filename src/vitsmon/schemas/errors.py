"""Errors that a user can act on. The command line prints each as one line and exits with its status."""


class VitsmonError(Exception):
    """Wrong usage or unreadable input. The message names the cause."""

    exit_status = 2


class NoSignalError(VitsmonError):
    """The samples hold no video that can be locked to."""

    exit_status = 3


class SnapshotError(VitsmonError):
    """Bytes that are not a well-formed snapshot, or one past the limits of size."""
