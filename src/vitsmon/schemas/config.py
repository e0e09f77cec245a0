"""The collector's configuration file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Self

from pydantic import AliasChoices, BeforeValidator, Field, PrivateAttr, model_validator

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.influx import InfluxConfig
from vitsmon.schemas.limits import Template, load_template
from vitsmon.schemas.names import StationName
from vitsmon.schemas.notify import EmailConfig, HttpUrl, WebhookConfig
from vitsmon.schemas.userfiles import UserModel, read_toml, suggestion, validated

CONFIG_VERSION = 1

_Groups = Annotated[
    tuple[str, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]
_Days = Annotated[float, Field(gt=0, le=36_500)]


class StationSettings(UserModel):
    upstream: StationName | None = Field(None, description="The station that feeds this one")
    limits: str | None = Field(None, min_length=1, description="A shipped template, or a path")
    groups: _Groups = Field((), validation_alias=AliasChoices("groups", "group"))
    standby: bool = Field(False, description="It reports here only while its own collector is away")


class AlarmSettings(UserModel):
    consecutive: int = Field(3, ge=1, le=1000, description="Snapshots before an alarm opens or closes")
    group_wait_seconds: float = Field(15.0, ge=0, le=3600, description="To gather related alarms")
    reminder_hours: float = Field(4.0, ge=0, le=8760, description="0 for no reminders")
    silent_grace_seconds: float = Field(10.0, ge=0, le=86_400, description="On top of three intervals")
    late_seconds: float = Field(10.0, gt=0, le=86_400, description="On top of one interval")
    drift: bool = True


class Retention(UserModel):
    readings_days: _Days = 7
    five_minute_days: _Days = 90
    hourly_days: _Days = 730
    evidence_days: _Days = Field(90, description="The hourly snapshots")
    alarms_days: _Days = Field(730, description="Closed alarms, with the snapshots behind them")

    @model_validator(mode="after")
    def _coarser_lasts_longer(self) -> Self:
        if self.five_minute_days > self.hourly_days:
            raise ValueError("five_minute_days cannot be more than hourly_days")
        return self


class IngestSettings(UserModel):
    """The rates are for each key."""

    snapshots_per_second: float = Field(50.0, gt=0, le=1e6)
    megabytes_per_second: float = Field(20.0, gt=0, le=1e6)
    burst_seconds: float = Field(20.0, ge=1, le=3600, description="How much of those rates may be saved up")
    analysis_seconds: float = Field(20.0, gt=0, le=3600, description="Then the snapshot is set aside")
    workers: int | None = Field(None, ge=1, le=256, description="One more than the cores, up to 5")
    min_free_megabytes: float | None = Field(None, ge=0, description="200, or 5 % of a smaller disk")


class CollectorConfig(UserModel):
    version: int = Field(CONFIG_VERSION, ge=1, le=CONFIG_VERSION)
    limits: str = Field("default", min_length=1, description="For stations that name no template")
    console_url: HttpUrl | None = Field(None, description="For links in messages")
    stations: dict[StationName, StationSettings] = Field(default_factory=dict)
    alarms: AlarmSettings = AlarmSettings()
    retention: Retention = Retention()
    ingest: IngestSettings = IngestSettings()
    email: EmailConfig | None = None
    webhook: WebhookConfig | None = None
    influxdb: InfluxConfig | None = None

    _templates: dict[str, Template] = PrivateAttr(default_factory=dict)
    _folder: Path | None = PrivateAttr(None)

    def station(self, name: str) -> StationSettings:
        """A station needs no table of its own."""
        return self.stations.get(name) or StationSettings()

    def template(self, station: str) -> Template:
        return self._template(self.station(station).limits or self.limits)

    @property
    def default_template(self) -> Template:
        return self._template(self.limits)

    def _template(self, written: str) -> Template:
        if written not in self._templates:
            self._templates[written] = load_template(written, self._folder)
        return self._templates[written]


def load_config(path: Path | None, enrolled: Iterable[str] | None = None) -> CollectorConfig:
    """The file with all its templates, or the defaults if there is no file.

    With `enrolled`, an upstream station must be one of these or have a table of its own.
    """
    if path is None:
        return CollectorConfig()
    table = read_toml(path)
    if isinstance(version := table.get("version"), int) and version > CONFIG_VERSION:
        raise VitsmonError(
            f"{path}: configuration format {version} is unknown to this release; upgrade vitsmon"
        )
    config = validated(table, CollectorConfig, str(path))
    config._folder = path.parent
    try:
        _load_templates(config)
        _refuse_cycles(config)
        if enrolled is not None:
            _refuse_unknown({*enrolled, *config.stations}, config)
    except VitsmonError as error:
        raise VitsmonError(f"{path}: {error}") from None
    return config


def _load_templates(config: CollectorConfig) -> None:
    written = {
        f"stations.{name}.limits": each.limits for name, each in config.stations.items() if each.limits
    }
    by_name: dict[str, tuple[str, Template]] = {}
    for key, limits in {"limits": config.limits, **written}.items():
        try:
            template = config._template(limits)
        except VitsmonError as error:
            raise VitsmonError(f"{key}: {error}") from None
        # The name tags points in InfluxDB, where it picks Grafana's rules.
        other, namesake = by_name.setdefault(template.name, (limits, template))
        if namesake is not template and namesake.limits != template.limits:
            raise VitsmonError(
                f"{key}: {limits!r} and {other!r} are different templates, both called {template.name!r}; "
                "give one its own `name`, or make it the top-level `limits`"
            )


def _refuse_cycles(config: CollectorConfig) -> None:
    sound: set[str] = set()
    for start in config.stations:
        path: dict[str, None] = {}
        name: str | None = start
        while name is not None and name not in sound:
            if name in path:
                cycle = " ← ".join([*list(path)[list(path).index(name) :], name])
                raise VitsmonError(f"stations.{name}.upstream: stations feed each other in a cycle: {cycle}")
            path[name] = None
            name = config.station(name).upstream
        sound.update(path)


def _refuse_unknown(known: set[str], config: CollectorConfig) -> None:
    for name, station in config.stations.items():
        if station.upstream is not None and station.upstream not in known:
            hint = suggestion(station.upstream, known - {name}) or "; give it a table, or enrol it in --data"
            raise VitsmonError(f"stations.{name}.upstream: unknown station {station.upstream!r}{hint}")
