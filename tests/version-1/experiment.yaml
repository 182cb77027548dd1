version: 1
instances: [{files: problem.yaml, round: exact}]
schedules:
  - vnd
  - {config: schedule.yaml, name: mine, set: {relax.until: 0.8}, grid: {"search.steps[skewed-vns].alpha": [0.5]}}
seeds: 1..2
budget: {time: 1m, iterations: 50, threads: 1}
results: again
