# The default schedule on the classic capacitated and time window instances, at three budgets.
version: 1
instances:
  - {files: $SHAKEDOWN_DATA/classic/X-*.vrp, round: round}
  - {files: $SHAKEDOWN_DATA/other-variants/X-*.vrp, round: round}
  - {files: $SHAKEDOWN_DATA/classic/*_10_*.vrp, round: dimacs}
  - {files: $SHAKEDOWN_DATA/other-variants/*_10_1.vrp, round: dimacs}
schedules:
  - {name: 1 s, config: default, budget: {time: 1s}}
  - {name: 3 s, config: default, budget: {time: 3s}}
  - {name: 10 s, config: default, budget: {time: 10s}}
seeds: 1..3
results: ../../target/experiments/classic
