version: 1
search:
  type: sequence
  steps:
    - insert
    - type: basic-vns
      order: weighted
      shaking:
        - {type: ruin-recreate, remove: 8, max_length: 6, split: 0.5, blink: 0.01, neighbors: 20, impatience: 0.3, weight: 3}
        - {type: relink, neighbors: 5}
        - {type: reassign, max_left: 1}
      acceptance: {type: annealing, start: 4, resume: 0.3, end: 0.15, quench: 0.05}
      stop: {share: 0.5}
    - type: skewed-vns
      alpha: 0.5
      shaking:
        - {type: move, max_length: 1..3, across_days: true}
        - {type: exchange, max_length: 2, repeat: 2}
        - use-edge
        - merge
        - include
        - {type: cyclic-exchange, routes: 3, max_length: 2}
        - {type: rearrange, routes: 1}
      local_search: {type: vnd, steps: [two-opt, {type: three-opt, reconnection: random}, or-opt, relocate, swap]}
      on_accept: two-opt-star
relax: {capacity: adaptive, time_warp: 10, lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000, broken_share: 0.16, until: 0.9}
stop: {time: 10s, iterations: 1000, iterations_without_gain: 500, target: 0}
