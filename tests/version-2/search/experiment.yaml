version: 1
instances: [../firm/problem.yaml]
schedules: [alns, {config: schedule.yaml, name: mine, set: {"search.steps[population].size": 2}}]
seeds: 1..2
budget: {iterations: 200}
results: again
