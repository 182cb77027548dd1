#!/usr/bin/env python3
"""Run the exact method with all cuts, with the thesis's five and with none, one after the other.

benches/exact.py LIMIT INSTANCE...
"""

import json
import sys
from pathlib import Path

from runs import build, shakedown, table

CUTS = {"all": "all", "thesis": "cycle,connection,time-window,duration,cover", "none": "none"}


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    build()
    rows = []
    for instance in map(Path, sys.argv[2:]):
        for name, cuts in CUTS.items():
            flags = ["--json", f"--time-limit={sys.argv[1]}", f"--cuts={cuts}"]
            proof = json.loads(shakedown("exact", instance, *flags))
            figures = [proof["status"], proof["bound"], f"{proof['seconds']:.1f}", proof["nodes"]]
            rows.append([instance.stem, name, *map(str, [*figures, *proof["cuts"].values()])])
    header = ["Instance", "Cuts", "Status", "Bound", "Seconds", "Nodes"]
    print(table([*header, *proof["cuts"]], rows), end="")


if __name__ == "__main__":
    main()
