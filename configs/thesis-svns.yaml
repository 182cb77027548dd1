# The thesis's best search: skewed VNS (Algorithm 6.10) over the neighborhoods of Table 6.1.
# It starts from the empty plan, which `include` fills one customer at a time.
version: 1
search:
  type: skewed-vns
  # A worse plan is accepted if it costs less than this much more for each arc that differs.
  alpha: 0.5
  # Taken in order: the next after a failure, and the first again after a success.
  shaking:
    - {type: move, max_length: 1..15}          # a range is one step for each value
    - {type: move, max_length: 15, repeat: 5}  # `repeat` makes copies of a step
    - {type: exchange, max_length: 1..15}
    - {type: exchange, max_length: 15, repeat: 5}
    - {type: use-edge}
    - {type: merge}
    - {type: include}
    - {type: cyclic-exchange, routes: 3..5, max_length: 3}
    - {type: rearrange, routes: 1}
    - {type: cyclic-exchange, routes: 20, max_length: 1}
  # Follows every shake, on the routes that it changed.
  local_search:
    type: sequence
    steps: [{type: three-opt, reconnection: random}, {type: two-opt}]
  # Follows only when the result is accepted.
  on_accept: {type: two-opt-star}
# The search may break these hard rules at a price (Table 7.4). The plan returned keeps them all.
relax: {lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000}
# `--time-limit` and `--iterations` override this.
stop: {time: 60s}
