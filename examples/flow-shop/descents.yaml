# Iterated local search: a shift, and then a descent to a local optimum.
search:
  type: basic-vns
  shaking: [shift]
  local_search: reinsert
  acceptance: {type: annealing, start: 4, end: 2}
