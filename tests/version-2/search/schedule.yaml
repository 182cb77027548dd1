# Has every component and setting that the first release lacked.
version: 1
search:
  type: sequence
  steps:
    - {type: savings, min_customers: 1000, then: relocate}
    - build-routes
    - insert
    - {type: reduce-fleet, share: 0.2, patience: 20}
    - type: basic-vns
      order: adaptive
      shaking:
        - {type: ruin-recreate, short: 0.7, far_first: true, hasty: true}
        - {type: move-clusters, remove: 5, split: 0.3, relink: 0.2}
        - {type: refleet, tidy: 3}
        - {type: insert-chain, max_length: 3}
        - type: destroy-repair
          destroy:
            - {type: random-removal, size: {min: 1, max: 4, share: 0.5}}
            - {type: related-removal, greed: 5, distance: 8, time: 2, demand: 1, skills: 4}
            - {type: route-removal, routes: 2}
            - {type: string-removal, max_length: 3}
            - {type: worst-removal, greed: 2}
          repair: [{type: greedy-insertion, noise: 0.1}, {type: regret-insertion, k: 3, noise: 0.2}]
          scores: {best: 30, better: 10, accepted: 5}
          segment: 50
          reaction: 0.2
      acceptance: {type: annealing, effort: 100}
      backtrack: 0.1
      hold_penalties: true
      stop: {effort: 10}
    - type: population
      crossover: {type: route-exchange, share: 0.4}
      first: {type: basic-vns, shaking: [ruin-recreate], acceptance: accept-all}
      search: {type: basic-vns, shaking: [ruin-recreate]}
      size: 3
      founding: 0.3
      effort: 2
      spacing: 0.1
      min_budget: 1
      stop: {share: 0.5}
    - {type: decompose, search: {type: basic-vns, shaking: [ruin-recreate]}, size: 4, growth: 1.5, effort: 3, passes: 2, stop: {share: 1}}
relax: {capacity: adaptive, rules: adaptive}
