#!/usr/bin/env python3
"""Have HiGHS solve the exported model in both formats, and hold its optimum against ours.

solve_export.py PROGRAM PROBLEM
"""

import json
import subprocess
import sys
import tempfile
import time

import highspy


def main() -> None:
    program, problem = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        for model in [f"{folder}/model.lp", f"{folder}/model.mps"]:
            command = [program, "exact", problem, "--json", "--export", model]
            ours = json.loads(subprocess.check_output(command))
            solver, started = highspy.Highs(), time.monotonic()
            for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
                solver.setOptionValue(option, value)
            solver.readModel(model)
            solver.run()
            theirs, seconds = solver.getObjectiveValue(), time.monotonic() - started
            print(f"ours {ours['cost']} in {ours['seconds']} s, HiGHS {theirs} in {seconds:.1f} s")
            is_proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
            if not is_proved or ours["status"] != "optimal" or abs(theirs - ours["cost"]) > 1e-3:
                sys.exit("they differ")


if __name__ == "__main__":
    main()
