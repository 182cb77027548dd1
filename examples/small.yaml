# A made-up problem in one file, small enough for `shakedown exact`.
version: 1
days: [2027-03-01, 2027-03-02]
travel: {type: euclidean, speed_kmh: 40}
objective: {vehicle: 60}
depots:
  - {id: warehouse, location: {x: 0, y: 0}}
vehicles:
  - {id: fitters, capacity: 9, shift: ["07:00", "17:00"], max_duration: 8h, skills: [carpenter, plumber]}
  - {id: carriers, capacity: 12, shift: ["07:00", "17:00"], max_duration: 8h}
customers:
  - {id: sofa-1, location: {x: -6, y: -19}, demand: 2.2, service: 20m, window: ["08:00", "12:00"]}
  - {id: bed-2, location: {x: 0, y: 5}, demand: 1.4, service: 35m, window: ["08:00", "16:00"], days: [mon]}
  - {id: washer-3, location: {x: -21, y: -24}, demand: 0.5, service: 30m, window: ["08:00", "12:00"], requires: [plumber]}
  - {id: wardrobe-4, location: {x: 10, y: -7}, demand: 1.6, service: 60m, window: ["12:00", "16:00"], requires: [carpenter]}
  - {id: table-5, location: {x: -11, y: 8}, demand: 1, service: 15m, window: ["08:00", "12:00"]}
  - {id: sofa-6, location: {x: -2, y: -8}, demand: 2.2, service: 20m, window: ["08:00", "16:00"], days: [mon]}
  - {id: bed-7, location: {x: -9, y: -12}, demand: 1.4, service: 35m, window: ["08:00", "12:00"]}
  - {id: washer-8, location: {x: 16, y: -9}, demand: 0.5, service: 30m, window: ["08:00", "12:00"], requires: [plumber]}
  - {id: wardrobe-9, location: {x: -13, y: -15}, demand: 1.6, service: 60m, window: ["12:00", "16:00"], requires: [carpenter]}
  - {id: table-10, location: {x: -7, y: 15}, demand: 1, service: 15m, window: ["12:00", "16:00"], days: [tue]}
  - {id: sofa-11, location: {x: 13, y: -4}, demand: 2.2, service: 20m, window: ["08:00", "12:00"]}
  - {id: bed-12, location: {x: -1, y: 7}, demand: 1.4, service: 35m, window: ["08:00", "16:00"]}
  - {id: washer-13, location: {x: -14, y: -10}, demand: 0.5, service: 30m, window: ["08:00", "12:00"], requires: [plumber]}
  - {id: wardrobe-14, location: {x: -8, y: -20}, demand: 1.6, service: 60m, window: ["12:00", "16:00"], requires: [carpenter], days: [tue]}
  - {id: table-15, location: {x: -7, y: 11}, demand: 1, service: 15m, window: ["08:00", "12:00"]}
