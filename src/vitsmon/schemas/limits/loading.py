"""Finds a template, reads it and folds in what it extends."""

from pathlib import Path

from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.limits.model import Band, Limit, Template
from vitsmon.schemas.limits.written import WrittenLimit, WrittenTemplate
from vitsmon.schemas.userfiles import read_toml, suggestion, validated

MAX_EXTENDS_DEPTH = 16

_SHIPPED = Path(__file__).with_name("templates")


def shipped_templates() -> dict[str, Path]:
    """The file of each template that comes with vitsmon, by name."""
    return {path.stem: path for path in sorted(_SHIPPED.glob("*.toml"), key=lambda path: path.stem)}


def load_template(name_or_path: str | Path, relative_to: Path | None = None) -> Template:
    """A shipped template by name, or a file. A relative path starts from the folder `relative_to`."""
    return _load(_find(name_or_path, relative_to), ())


def _find(name_or_path: str | Path, folder: Path | None) -> Path:
    shipped = shipped_templates()
    word = str(name_or_path).strip().lower()
    if isinstance(name_or_path, str) and word in shipped:
        return shipped[word]
    if "\0" in word:
        raise VitsmonError("the name of a limit template cannot hold a NUL character")
    path = (folder or Path()) / name_or_path
    if path.suffix.lower() == ".toml" or "/" in word or path.is_file():
        return path
    hint = suggestion(word, shipped) or f"; the shipped ones are {', '.join(shipped)}"
    raise VitsmonError(f"no limit template or file is called {str(name_or_path)!r}{hint}")


def _load(path: Path, children: tuple[Path, ...]) -> Template:
    data = read_toml(path)
    if path.resolve() in [child.resolve() for child in children]:
        raise VitsmonError(f"templates extend each other in a circle, back to {path}")
    if len(children) > MAX_EXTENDS_DEPTH:
        raise VitsmonError(f"more than {MAX_EXTENDS_DEPTH} templates extend one another")
    if isinstance(version := data.get("version"), int):  # a later version's new keys are no typos
        validated({"version": version, "extends": "default"}, WrittenTemplate, str(path))
    written = validated({"name": path.stem, **data}, WrittenTemplate, str(path))

    limits: dict[str, Limit] = {}
    if written.extends is not None:
        try:
            limits |= _load(_find(written.extends, path.parent), (*children, path)).limits
        except VitsmonError as error:
            raise VitsmonError(f"{path}: extends: {error}") from None

    source = written.source.strip() or f"{path.name} (no source stated)"
    for name, own in written.limits.items():
        if not own.enabled:
            limits.pop(name, None)
            continue
        try:
            limits[name] = _resolve(name, own, limits.get(name), source, written.checked)
        except ValueError as error:
            raise VitsmonError(f"{path}: limits.{name}: {error}") from None

    sources = [source] if written.source or written.limits else []
    sources += [part for limit in limits.values() for part in limit.source.split(_JOIN)]
    return Template(
        name=written.name or path.stem,
        title=written.title,
        source=_JOIN.join(dict.fromkeys(sources)),
        checked=bool(limits) and all(limit.checked for limit in limits.values()),
        limits=limits,
    )


_JOIN = " | "


def _resolve(name: str, own: WrittenLimit, parent: Limit | None, source: str, checked: bool) -> Limit:
    """A band that the table leaves out is inherited, unless the table changes what it is against."""
    against = own.against or (parent.against if parent and own.nominal is None else "absolute")
    caution, alarm = (
        band.resolve(BY_NAME[name], own.nominal, against == "baseline") if band else None
        for band in (own.caution, own.alarm)
    )
    if parent and parent.against == against and (parent.alarm if alarm is None else parent.caution):
        if alarm is None:
            alarm = parent.alarm
        elif caution is None and parent.caution and _inside(parent.caution, alarm):
            caution = parent.caution
        if (own.alarm is None and alarm) or (own.caution is None and caution):
            source, checked = f"{source}{_JOIN}{parent.source}", checked and parent.checked
    if caution and alarm and not _inside(caution, alarm):
        raise ValueError(
            f"caution ({caution.describe(name)}) must be tighter than alarm ({alarm.describe(name)})"
        )
    return Limit(caution=caution, alarm=alarm, against=against, source=source, checked=checked)


def _inside(caution: Band, alarm: Band) -> bool:
    return all(end is None or alarm.holds(end) for end in (caution.min, caution.max))
