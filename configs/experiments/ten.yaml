# The default schedule on ten site-dependent instances, at three budgets.
version: 1
instances:
  - $SHAKEDOWN_DATA/sdvrptw/PR0[356].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[06].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR2[014].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[28]A.vrp
schedules:
  - {name: 1 s, config: default, budget: {time: 1s}}
  - {name: 3 s, config: default, budget: {time: 3s}}
  - {name: 10 s, config: default, budget: {time: 10s}}
seeds: 1..3
results: ../../target/experiments/ten
