# Only rearranging (Table 7.8 of the thesis). thesis-svns.yaml explains each key.
version: 1
search:
  type: skewed-vns
  alpha: 0.5
  shaking:
    - {type: include}
    - {type: rearrange, routes: 1}  # `routes: 1..3` would try larger steps after a failure
  local_search:
    type: sequence
    steps: [{type: three-opt, reconnection: random}, {type: two-opt}]
  on_accept: {type: two-opt-star}
relax: {lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000}
stop: {time: 60s}
