# Only cyclic exchanges (Table 7.7 of the thesis). thesis-svns.yaml explains each key.
version: 1
search:
  type: skewed-vns
  alpha: 0.5
  shaking:
    - {type: include}  # a schedule needs a step that serves customers
    - {type: cyclic-exchange, routes: 2..3, max_length: 3}
    - {type: cyclic-exchange, routes: 20, max_length: 1}  # many routes, so single customers
  local_search:
    type: sequence
    steps: [{type: three-opt, reconnection: random}, {type: two-opt}]
  on_accept: {type: two-opt-star}
relax: {lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000}
stop: {time: 60s}
