# A small firm's day, for docs/during-the-day.md. A unit of x and y is a minute of driving.
version: 1
name: A Monday
days: {from: 2027-03-01, count: 2}
travel: {type: euclidean}
objective: {vehicle: 40, margin: 10m}
depots:
  - {id: store, location: {x: 0, y: 0}}
vehicles:
  - {id: red, capacity: 12, shift: ["07:30", "17:00"], reload: {time: 20m}, breaks: [{duration: 30m, window: ["11:30", "13:30"]}]}
  - {id: blue, capacity: 8, shift: ["07:30", "17:00"], breaks: [{duration: 30m, window: ["11:30", "13:30"]}]}
customers:
  - {id: table, location: {x: 10, y: 10}, demand: 2, service: 15m, days: [2027-03-01]}
  - {id: sofa, location: {x: 20, y: 15}, demand: 3, service: 40m, window: ["08:00", "09:00"], days: [2027-03-01]}
  - {id: bed, location: {x: 35, y: 15}, demand: 3, service: 50m, window: ["08:30", "10:30"], days: [2027-03-01]}
  - {id: cooker, location: {x: 40, y: -5}, demand: 2, service: 45m, window: ["10:00", "12:00"], days: [2027-03-01]}
  - {id: repair, location: {x: 20, y: -15}, service: 30m, window: ["10:00", "12:00"], days: [2027-03-01]}
  - {id: shelves, location: {x: -35, y: 10}, demand: 2, service: 1h, window: ["08:00", "08:30"], days: [2027-03-01]}
  - {id: kitchen, location: {x: -40, y: -5}, demand: 4, service: 1h, window: ["09:00", "10:00"], days: [2027-03-01]}
  - {id: wardrobe, location: {x: -30, y: -20}, demand: 2, service: 40m, window: ["13:00", "16:00"]}
  - {id: survey, location: {x: -10, y: -20}, service: 30m, window: ["14:00", "16:00"], days: [2027-03-01]}
locks:
  - {vehicle: red, day: 2027-03-01, customers: [table, sofa, bed], in_order: true}
