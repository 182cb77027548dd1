# Single shifts under simulated annealing.
search:
  type: basic-vns
  shaking: [shift]
  # `Shop` gives no scale, so temperatures are in its unit of time.
  acceptance: {type: annealing, start: 10, end: 1}
