"""`vitsmon probe`, which also prints each snapshot's id before and after it is spooled.

If the file named by CLOCK_OFFSET_FILE exists, the seconds in it are added to the wall clock.
"""

import os
import time
from pathlib import Path

from vitsmon.cli.main import main
from vitsmon.probes.spool import Spool

_put, _time = Spool.put, time.time
_offset = Path(os.environ["CLOCK_OFFSET_FILE"])


def put(self, snapshot_id, *rest):
    os.write(1, f"begun {snapshot_id}\n".encode())
    _put(self, snapshot_id, *rest)
    os.write(1, f"spooled {snapshot_id}\n".encode())


def wall_clock():
    return _time() + (float(_offset.read_text() or 0) if _offset.exists() else 0)


if __name__ == "__main__":
    Spool.put, time.time = put, wall_clock
    main()
