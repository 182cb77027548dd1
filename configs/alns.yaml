# Adaptive large neighborhood search, after Ropke and Pisinger (2006).
version: 1
search:
  type: sequence
  steps:
    # A first plan.
    - {type: sequence, steps: [build-routes, insert]}
    - type: basic-vns
      shaking:
        # Each iteration draws one step from each list. Steps whose candidates do well are drawn more often.
        - type: destroy-repair
          # The first three are the paper's. The paper removes up to 100 customers, which suits only runs of minutes.
          destroy:
            - {type: random-removal, size: &size {min: 4, max: 40}}
            - {type: worst-removal, size: *size, greed: 3}
            - {type: related-removal, size: *size, greed: 6}
            - {type: string-removal, size: *size}
            - {type: route-removal}
          # Steps with and without noise are both listed, so the adaptive weights choose between them.
          repair:
            - {type: greedy-insertion}
            - {type: regret-insertion, k: 2..4}
            - {type: greedy-insertion, noise: 0.2}
            - {type: regret-insertion, k: 2, noise: 0.2}
          # The paper's scores for a new best plan, a better one and a worse one that is accepted. After every
          # `segment` iterations, a weight moves a tenth of the way to its step's mean score.
          scores: {best: 33, better: 9, accepted: 13}
          segment: 100
          reaction: 0.1
      # Temperatures are multiples of the mean cost of a leg between two customers.
      acceptance: {type: annealing, start: 2, end: 0.1}
# As in the paper, no route ever breaks a rule. A customer that does not fit waits among the unserved.
