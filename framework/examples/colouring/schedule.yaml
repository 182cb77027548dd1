# `scramble` and `recolour` are in problem.rs. The rest comes with the framework.
version: 1
search:
  type: skewed-vns
  alpha: 0.1
  shaking:
    - {type: scramble, vertices: 1..15}
  local_search: {type: recolour, improvement: best}
stop: {target: 0, iterations: 20000}
