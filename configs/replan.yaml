# Refines a plan that still mostly fits. `solve --initial` uses it for such a plan.
version: 1
search:
  type: sequence
  steps:
    # Serves the customers who have no place yet. `reduce-fleet` acts only under `fewest_vehicles`.
    - {type: sequence, steps: [insert, {type: reduce-fleet, share: 0.3}]}
    - type: basic-vns
      order: weighted
      # Smaller and more local steps than in default.yaml, since most routes are good as they are.
      shaking:
        - {type: ruin-recreate, remove: 8, short: 0.8, split: 0.25, impatience: 0.35, far_first: true, hasty: true}
        - {type: relink, weight: 0.06}
        - {type: reassign, weight: 0.06}
        - {type: move-clusters, weight: 1}
        - {type: refleet, weight: 0.01}
        - {type: insert-chain, weight: 0.05}
      # It starts at `resume`, and heats up to `start` only if the plan turns out poor.
      acceptance: {type: annealing, start: 4, effort: 120, resume: 0.2, end: 0.1, quench: 0.05}
      # Goes back to the best plan after this part of the budget without a better one.
      backtrack: 0.08
relax: {capacity: adaptive, time_warp: adaptive, rules: adaptive, broken_share: 0.08, until: 0.75}
