# An instance is the jobs, the machines and the seed for Taillard's generator.
instances: [instances/*.txt]
schedules:
  - {config: annealing, budget: {iterations: 2e4}}
  - {config: descents, budget: {iterations: 40}}
seeds: 3
