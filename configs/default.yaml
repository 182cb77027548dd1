# The schedule that `shakedown solve` uses unless told otherwise.
version: 1
search:
  type: sequence
  steps:
    # Gives every customer that the starting plan leaves out a first place.
    - type: insert
    - type: basic-vns
      shaking:
        - {type: ruin-recreate}
      # Temperatures are multiples of the mean cost of a leg between two customers.
      acceptance: {type: annealing, start: 3, end: 0.2, quench: 0.06}
# Lets routes break limits for a while, at prices that follow the search.
relax: {capacity: adaptive, time_warp: adaptive}
