# Whether the default schedule serves everyone when the fleet barely suffices.
version: 1
instances: [$SHAKEDOWN_DATA/other-variants/tight-*.vrp]
schedules: [default]
seeds: 1..10
budget: {time: 5s}
results: ../../target/experiments/tight
