# Only the classic neighborhoods (Table 7.6 of the thesis). thesis-svns.yaml explains each key.
version: 1
search:
  type: skewed-vns
  alpha: 0.5
  # These stay within a day. Give one `across_days: true` to let it change a customer's day.
  shaking:
    - {type: move, max_length: 1..15}
    - {type: move, max_length: 15, repeat: 5}
    - {type: exchange, max_length: 1..15}
    - {type: exchange, max_length: 15, repeat: 5}
    - {type: use-edge}
    - {type: merge}
    - {type: include}
  local_search:
    type: sequence
    steps: [{type: three-opt, reconnection: random}, {type: two-opt}]
  on_accept: {type: two-opt-star}
relax: {lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000}
stop: {time: 60s}
