# The schedule that `shakedown solve` uses unless told otherwise.
version: 1
search:
  type: sequence
  steps:
    # Gives every customer that the starting plan leaves out a first place.
    - type: insert
    - type: basic-vns
      order: weighted
      shaking:
        - {type: ruin-recreate}
        # Moves long runs of stops, which matters most on long routes and real roads.
        - {type: relink, weight: 0.3}
        # Moves whole routes, which matters most with several days and kinds of vehicle.
        - {type: reassign, weight: 0.4}
      # Temperatures are multiples of the mean cost of a leg between two customers.
      acceptance: {type: annealing, start: 4, resume: 0.3, end: 0.15, quench: 0.05}
# Lets routes break limits for a while, at prices that follow the search.
relax: {capacity: adaptive, time_warp: adaptive}
