# The default schedule on instances with several depots, and on one with real roads.
version: 1
instances:
  - $SHAKEDOWN_DATA/other-variants/MD-*.vrp
  - $SHAKEDOWN_DATA/other-variants/ORTEC-*.vrp
schedules: [{name: 10 s, config: default}]
seeds: 1..3
budget: {time: 10s}
results: ../../target/experiments/variants
