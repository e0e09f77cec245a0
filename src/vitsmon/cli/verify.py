"""`vitsmon verify`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

_MOST_PROBLEMS = 200


def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip", help="An audit report.")],
    key: Annotated[
        str | None,
        typer.Option(metavar="FINGERPRINT|FILE", help="Fail unless the report was signed with this key."),
    ] = None,
) -> None:
    """Check an audit report's signature and files, and measure its evidence again."""
    from vitsmon.dashboards.audit.signing import pinned_fingerprint
    from vitsmon.dashboards.audit.verify import verify_report

    result = verify_report(file, None if key is None else pinned_fingerprint(key))
    if manifest := result.manifest:
        print(_printable(f"Stations: {', '.join(manifest.stations)}"))
        print(f"Period:   {manifest.start:%F %T} to {manifest.end:%F %T %Z}")
    if result.fingerprint:
        print(f"Key:      {result.fingerprint}")
    if manifest and (evidence := result.evidence):
        print(f"Files:    the signature holds, and all {len(manifest.files)} are intact")
        print(
            f"Evidence: {_counted(evidence.snapshots, 'snapshot')} measured again; "
            f"{evidence.identical} of {evidence.readings} readings came out identical"
        )
    for name, problem in result.problems[:_MOST_PROBLEMS]:
        print(_printable(f"vitsmon: {name}: {problem}"), file=sys.stderr)
    if result.problems:
        print(f"FAILED: {_counted(len(result.problems), 'problem')}.")
        raise typer.Exit(1)
    if result.evidence and not result.evidence.snapshots:
        print("The report holds no evidence, so none of its readings could be checked.", file=sys.stderr)
    print("Verified." if key else "Verified. Anyone can make a key: pin the collector's own with --key.")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _printable(text: str) -> str:
    """The zip's names must not move the cursor, or start a line that looks like a verdict."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text[:2000])


def register(app: typer.Typer) -> None:
    app.command()(verify)
