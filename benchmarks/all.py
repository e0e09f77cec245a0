"""Runs the benchmarks of docs/performance.md in turn. Arguments go to the collector's."""

import subprocess
import sys

print("| What | Measured | Target | Floor |\n|---|---|---|---|", flush=True)
for name, *arguments in (("probe",), ("meter",), ("off_air",), ("collector", *sys.argv[1:]), ("console",)):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
