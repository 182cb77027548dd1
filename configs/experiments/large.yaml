# The default schedule on capacitated instances of 3,000 to 20,000 customers.
version: 1
instances: [{files: $SHAKEDOWN_DATA/large/*.vrp, round: round}]
schedules: [{name: 20 s, config: default}]
seeds: 1..3
budget: {time: 20s}
results: ../../target/experiments/large
