# The thesis's basic VNS (Algorithm 6.1) over the neighborhoods of Table 6.1.
# thesis-svns.yaml explains each key.
version: 1
search:
  # Accepts only improvements, unless it is given an `acceptance` such as {type: annealing}.
  type: basic-vns
  shaking:
    - {type: move, max_length: 1..15}
    - {type: move, max_length: 15, repeat: 5}
    - {type: exchange, max_length: 1..15}
    - {type: exchange, max_length: 15, repeat: 5}
    - {type: use-edge}
    - {type: merge}
    - {type: include}
    - {type: cyclic-exchange, routes: 3..5, max_length: 3}
    - {type: rearrange, routes: 1}
    - {type: cyclic-exchange, routes: 20, max_length: 1}
  local_search:
    type: sequence
    steps: [{type: three-opt, reconnection: random}, {type: two-opt}]
  on_accept: {type: two-opt-star}
relax: {lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000}
stop: {time: 60s}
