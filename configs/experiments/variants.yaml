# The default schedule on other kinds of problem.
version: 1
instances:
  - {files: $SHAKEDOWN_DATA/other-variants/X-*.vrp, round: round}
  - {files: $SHAKEDOWN_DATA/other-variants/*_10_1.vrp, round: dimacs}
  - $SHAKEDOWN_DATA/other-variants/MD-*.vrp
  - $SHAKEDOWN_DATA/other-variants/ORTEC-*.vrp
schedules: [{name: 10 s, config: default}]
seeds: 1..3
budget: {time: 10s}
results: ../../target/experiments/variants
