# The instances of ten.yaml on two threads for half a minute, to compare with one thread in minute.yaml.
version: 1
instances:
  - $SHAKEDOWN_DATA/sdvrptw/PR0[356].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[06].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR2[014].vrp
  - $SHAKEDOWN_DATA/sdvrptw/PR1[28]A.vrp
schedules: [{name: 30 s on 2 threads, config: default}]
seeds: 1..3
budget: {time: 30s, threads: 2}
results: ../../target/experiments/threads
