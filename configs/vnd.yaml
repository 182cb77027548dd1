# Variable neighborhood descent: no shaking, so it ends by itself at a local optimum.
# It is quick, and suits polishing a plan given with `--initial`.
version: 1
search:
  type: vnd
  # After any gain it goes back to the first step, so the cheap ones come first.
  steps:
    - insert  # a component with default settings needs only its name
    - two-opt
    - {type: or-opt, max_length: 3}
    - {type: relocate, improvement: best, across_days: true}  # or `first`, or `random`
    - {type: swap, improvement: best, across_days: true}
    - {type: two-opt-star, across_days: true}
    - three-opt
