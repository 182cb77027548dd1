# Table 7.11 of the thesis: its best search, with its own times. Gaps are to its own mean costs.
version: 1
instances: ["$SHAKEDOWN_DATA/sdvrptw/PR[01][0-9].vrp", $SHAKEDOWN_DATA/sdvrptw/PR20.vrp]
schedules: [thesis-svns]
seeds: 1..15
budget: {times: {table: published.csv, column: seconds}, min_time: 1s}
best_known: {table: published.csv, column: thesis}
results: ../../target/experiments/thesis-comparison
