version: 1
name: Every key of version 1
days: {from: 2027-03-02, count: 3, weekdays: [tue, wed, thu]}
travel: {type: haversine, speed_kmh: 35, detour: 1.3, round: exact}
depots:
  - {id: store, location: {lat: 51.39, lon: 12.30}}
  - {id: yard, location: {lat: 51.33, lon: 12.42}}
vehicles:
  - id: van
    start: store
    end: yard
    capacity: {volume: 4, weight: 900}
    skills: [electrician]
    shift: ["07:00", "17:00"]
    max_duration: 3h
    fixed_cost: 80
  - {id: bike, open_end: true, capacity: {volume: 1}, days: [wed], shift: [480, null]}
customers: orders.csv
appointments:
  - {customer: cooker, day: 2027-03-03, window: ["10:00", "12:00"], vehicle: van}
objective: {distance_share: 0.3, waiting: 0.2, lateness: 2, shift_overtime: 3, duration_overtime: 1, unserved: hard, vehicle: 20, stability: 5}
csv: {dates: day-first, decimal: comma, times: minutes, ignore: [Phone]}
