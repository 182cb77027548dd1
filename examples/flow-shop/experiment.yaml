# An instance is the jobs, the machines and the seed for Taillard's generator.
instances: [instances/*.txt]
schedules:
  - {config: annealing, budget: {iterations: 1e5}}
  - {config: descents, budget: {iterations: 200}}
seeds: 3
