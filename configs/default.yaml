# The schedule that `shakedown solve` uses unless told otherwise.
version: 1
search:
  type: sequence
  steps:
    # A first plan: fills vehicles one by one, and then gives the rest their cheapest places. The last step
    # acts only under `fewest_vehicles`. They are nested because experiments address the search below as `steps.1`.
    - {type: sequence, steps: [build-routes, insert, reduce-fleet]}
    - type: basic-vns
      order: weighted
      shaking:
        - {type: ruin-recreate}
        # Moves long runs of stops, which matters most on long routes and real roads.
        - {type: relink, weight: 0.3}
        # Moves whole routes, which matters most with several days and kinds of vehicle.
        - {type: reassign, weight: 0.5}
        # The last three take turns only as far as the problem has a use for them.
        # Moves the orders of one address, street or town together.
        - {type: move-clusters, weight: 1.5}
        # Opens and closes routes, and changes the size of their vehicles.
        - {type: refleet, weight: 0.04}
        # Serves stops that one-way or missing roads allow only together.
        - {type: insert-chain, weight: 0.05}
      # Temperatures are multiples of the mean cost of a leg between two customers. With fewer
      # than `effort` iterations for each customer, the search starts cooler.
      acceptance: {type: annealing, start: 4, effort: 120, resume: 0.3, end: 0.15, quench: 0.05}
      # Goes back to the best plan after this part of the budget without a better one.
      backtrack: 0.08
# Lets routes break limits for a while, at prices that follow the search.
relax: {capacity: adaptive, time_warp: adaptive, rules: adaptive}
