# Section 7.3 of the thesis: 48 settings on 8 instances, 10 runs each. That is about 620 hours on
# one core, so use Slurm, or --scale and --seeds.
version: 1
instances: ["$SHAKEDOWN_DATA/sdvrptw/PR[01][2369].vrp"]
schedules:
  - config: thesis-svns
    grid:
      search.alpha: [0.3, 0.4, 0.5, 0.6]
      search.shaking[rearrange].routes: 1..3
      search.shaking[7].max_length: 1..4  # the first of the two cyclic exchanges
seeds: 1..10
budget: {times: {table: published.csv, column: seconds}, min_time: 500ms}
best_known: {table: published.csv, column: vidal}
results: ../../target/experiments/thesis-calibration
