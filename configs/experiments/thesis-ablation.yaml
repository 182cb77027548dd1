# Section 7.4 of the thesis: four sets of neighborhoods under basic and under skewed VNS.
version: 1
instances: ["$SHAKEDOWN_DATA/sdvrptw/PR[01][0-9].vrp", $SHAKEDOWN_DATA/sdvrptw/PR20.vrp]
schedules:
  - {name: minimal VNS, config: thesis-minimal, set: &basic {search.type: basic-vns, search.alpha: null}}
  - {name: cyclic VNS, config: thesis-cyclic, set: *basic}
  - {name: rearrange VNS, config: thesis-rearrange, set: *basic}
  - {name: all VNS, config: thesis-vns}
  - {name: minimal SVNS, config: thesis-minimal}
  - {name: cyclic SVNS, config: thesis-cyclic}
  - {name: rearrange SVNS, config: thesis-rearrange}
  - {name: all SVNS, config: thesis-svns}
seeds: 1..15
budget: {times: {table: published.csv, column: seconds}, min_time: 500ms}
best_known: {table: published.csv, column: vidal}
results: ../../target/experiments/thesis-ablation
