# Three kinds of search on the ten site-dependent instances.
version: 1
instances:
  - $SHAKEDOWN_DATA/sdvrptw/PR0[356].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[06].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR2[014].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[28]A.vrp
schedules: [default, alns, thesis-svns]
seeds: 1..2
budget: {time: 10s}
results: ../../target/experiments/searches
