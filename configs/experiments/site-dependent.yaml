# The default schedule on every site-dependent instance.
version: 1
instances: [$SHAKEDOWN_DATA/sdvrptw/PR??.vrp, $SHAKEDOWN_DATA/sdvrptw/PR??A.vrp]
schedules: [default]
seeds: 1..3
budget: {time: 5s}
results: ../../target/experiments/site-dependent
