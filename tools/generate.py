"""Writes the files that derive from the code: the measurement tables and the JSON Schemas."""

import json
from pathlib import Path

from vitsmon.schemas.catalogue import GROUPS
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.limits.written import WrittenTemplate
from vitsmon.schemas.message import Message
from vitsmon.schemas.reference import Reference
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Header
from vitsmon.schemas.station import StationConfig
from vitsmon.signals.lineplan import LinesFile

TOP = Path(__file__).resolve().parent.parent

MODELS = {
    "collector": CollectorConfig,
    "limits": WrittenTemplate,
    "lines": LinesFile,
    "message": Message,
    "reference": Reference,
    "report": Report,
    "snapshot-header": Header,
    "station": StationConfig,
}
SECTIONS = {
    "composite": ("Composite video", "Percentages are of the measured bar unless the row says otherwise. "
                  "See [measuring](measuring.md) and [accuracy](accuracy.md)."),
    "line-up": ("Line-up", "Given when the picture is a test signal; see [line-up](line-up.md)."),
    "off-air": ("Off air", "Given beside the composite readings for I/Q; see [off air](off-air.md)."),
    "mac": ("MAC", "See [MAC](mac.md)."),
    "digital": ("Digital 4:2:2", "See [digital paths](digital.md)."),
}  # fmt: skip


def measurements_page():
    lines = ["# Measurements", "", "`make generated` writes this page from `vitsmon.schemas.catalogue`."]
    for group, entries in GROUPS.items():
        title, introduction = SECTIONS[group]
        lines += [
            "",
            f"## {title}",
            "",
            introduction,
            "",
            "| Name | Unit | Definition | Source |",
            "|---|---|---|---|",
        ]
        for entry in entries:
            definition = f"{entry.title}. {entry.definition}".replace("|", "\\|")
            lines.append(f"| `{entry.name}` | {entry.unit} | {definition} | {entry.clause} |")
    return "\n".join(lines) + "\n"


def generated_files():
    files = {TOP / "docs/measurements.md": measurements_page()}
    for name, model in MODELS.items():
        schema = model.model_json_schema(mode="serialization" if model in (Report, Message) else "validation")
        files[TOP / f"schemas/{name}.schema.json"] = json.dumps(schema, indent=1, ensure_ascii=False) + "\n"
    return files


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
