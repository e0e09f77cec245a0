"""Stands in for the analysis in a collector's worker, so that a test chooses the readings or the crash."""

import os
import signal
import time
from pathlib import Path

from vitsmon.analytics.analyse import analyse
from vitsmon.schemas.report import Report

SCRIPTED = f"{__name__}:scripted"


def scripted(snapshot):
    detail = snapshot.header.detail
    match detail.get("do"):
        case "raise":
            raise ZeroDivisionError("scripted")
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "die once":
            if not Path(detail["mark"]).exists():
                Path(detail["mark"]).touch()
                os.kill(os.getpid(), signal.SIGKILL)
        case "hang":
            with Path(detail["mark"]).open("a") as tries:
                tries.write(".")
            time.sleep(60)
        case "allocate":
            bytearray(8 << 30)
    return Report.model_validate(detail["report"]) if "report" in detail else analyse(snapshot)
