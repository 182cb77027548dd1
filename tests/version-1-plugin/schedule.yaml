# The plugin's three components beside built-in ones.
version: 1
search:
  type: sequence
  steps:
    - insert
    - type: basic-vns
      order: adaptive
      shaking:
        - {type: evict-dearest, across_days: true}
        - {type: ruin-recreate, weight: 3}
      on_accept: swap-adjacent
      acceptance: {type: threshold, start: 15}
