# Three settings of the default search against the thesis's, on the examples. It takes seconds.
version: 1
instances: [../../examples/furniture.yaml, ../../examples/small.yaml]
schedules:
  - config: default
    grid:
      search.steps[basic-vns].shaking[ruin-recreate].remove: [4, 12, 30]
  - thesis-svns
seeds: 1..5
budget: {time: 300ms}
results: ../../target/experiments/quick
