# The schedule that `shakedown solve` uses unless told otherwise.
version: 1
search:
  type: sequence
  steps:
    # A first plan. Its steps are nested because experiments address the search below as `steps.1`.
    - type: sequence
      steps:
        # Acts only on large problems with nothing but capacity, and then takes the whole budget.
        - type: savings
          min_customers: 2000
          then:
            type: sequence
            steps:
              - type: basic-vns
                order: weighted
                shaking: &plain
                  - {type: ruin-recreate, remove: 12, short: 0.8, split: 0.25, impatience: 0.35, far_first: true, hasty: true}
                  - {type: relink, weight: 0.1}
                  - {type: move-clusters, weight: 0.5}
                acceptance: {type: annealing, start: 2, effort: 60, end: 0.1, quench: 0.05}
                # Savings fills the routes far from the depot. A search that overloads routes would undo that, and
                # on so large a problem it has no time to fill them again.
                hold_penalties: true
                stop: {effort: 1500}
              - type: decompose
                search:
                  type: basic-vns
                  order: weighted
                  shaking: *plain
                  acceptance: {type: annealing, start: 1.8, end: 0.15, quench: 0.05}
        # Fills vehicles one by one, and then gives the rest their cheapest places.
        - build-routes
        - insert
        # Acts only under `fewest_vehicles`.
        - reduce-fleet

    # Anneals the whole plan. A short run ends here.
    - type: basic-vns
      order: weighted
      shaking:
        # Takes short strings out of neighboring routes, and puts each customer back at its cheapest place.
        - &ruin {type: ruin-recreate, remove: 10, short: 0.8, split: 0.25, impatience: 0.35, far_first: true, hasty: true}
        # Moves long runs of stops, which matters most on long routes and real roads.
        - {type: relink, weight: 0.2}
        # Moves whole routes, which matters most with several days and kinds of vehicle.
        - {type: reassign, weight: 0.5}
        # The next three are drawn only as far as the problem has a use for them.
        # Moves the orders of one address, street or town together.
        - {type: move-clusters, weight: 1.5}
        # Opens and closes routes, and changes the size of their vehicles.
        - {type: refleet, weight: 0.04}
        # Serves stops that one-way or missing roads allow only together.
        - {type: insert-chain, weight: 0.05}
      # Temperatures are multiples of the mean cost of a leg between two customers. With fewer
      # than `effort` iterations for each customer, the search starts cooler.
      acceptance: {type: annealing, start: 4, effort: 120, resume: 0.3, end: 0.13, quench: 0.05}
      # Goes back to the best plan after this part of the budget without a better one.
      backtrack: 0.08
      # An effort is a number of iterations for each customer.
      stop: {effort: 3000}

    # Anneals further plans from that one, and recombines them. It is skipped unless the budget has
    # `min_budget` iterations for each customer.
    - type: population
      min_budget: 3500
      crossover: route-exchange
      first:
        type: basic-vns
        order: weighted
        shaking: &shaking
          - *ruin
          - {type: relink, weight: 0.12}
          - {type: reassign, weight: 0.25}
          - {type: move-clusters, weight: 1}
          - {type: refleet, weight: 0.005}
          - {type: insert-chain, weight: 0.05}
        acceptance: {type: annealing, start: 2.4, end: 0.13, quench: 0.05}
      search:
        type: basic-vns
        order: weighted
        shaking: *shaking
        acceptance: {type: annealing, start: 0.55, end: 0.13, quench: 0.05}
      stop: {share: 0.6}

    # Anneals a few neighboring routes at a time afresh, and keeps what is cheaper.
    - type: decompose
      search:
        type: basic-vns
        order: weighted
        shaking: *shaking
        acceptance: {type: annealing, start: 2, end: 0.15, quench: 0.05}
# Lets routes break limits for a while, at prices that follow the search.
relax: {capacity: adaptive, time_warp: adaptive, rules: adaptive}
