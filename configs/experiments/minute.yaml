# The default schedule for a minute, on the instances of ten.yaml and classic.yaml.
version: 1
instances:
  - $SHAKEDOWN_DATA/sdvrptw/PR0[356].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[06].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR2[014].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[28]A.vrp
  - {files: $SHAKEDOWN_DATA/classic/X-*.vrp, round: round}
  - {files: $SHAKEDOWN_DATA/other-variants/X-*.vrp, round: round}
  - {files: $SHAKEDOWN_DATA/classic/*_10_*.vrp, round: dimacs}
  - {files: $SHAKEDOWN_DATA/other-variants/*_10_1.vrp, round: dimacs}
schedules: [{name: 60 s, config: default}]
seeds: 1..3
budget: {time: 60s}
results: ../../target/experiments/minute
