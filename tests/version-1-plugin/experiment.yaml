# Tunes a setting of this crate's own operator: `cargo run --release -- experiment run experiment.yaml`.
version: 1
instances: [../small.yaml]
schedules:
  - config: schedule.yaml
    grid:
      search.steps[basic-vns].shaking[evict-dearest].across_days: [false, true]
seeds: 1..3
budget: {iterations: 500}
