# Has every key of a problem that the first release lacked, but for those of road servers and spreadsheets.
version: 1
name: Two days with every key
days: {from: 2027-03-04, count: 2}
travel: {type: haversine, speed_kmh: 35, detour: 1.3}
profiles:
  bike: {type: haversine, speed_kmh: 15, detour: 1.2}
objective: {vehicle: 20, waiting: 0.1, margin: 5m, fewest_vehicles: true}
depots:
  - {id: store, location: {lat: 51.39, lon: 12.30}, data: {Phone: "0341 000001"}}
  - {id: yard, location: {lat: 51.33, lon: 12.36}}
vehicles:
  - id: van
    capacity: {volume: 6}
    shift: 07:00-17:00
    reload: {depots: [store, yard], time: 20m, max: 2}
    breaks: [{duration: 30m, window: 11:30-13:00}, {duration: 30m, after: 6h}]
    shifts: [{days: [fri], shift: 07:00-13:00, max_duration: 5h, breaks: []}]
    max_stops: 8
    max_driving: 5h
    distance_cost: 0.4
    driving_cost: 0.1
    duration_cost: 0.7
    data: {Plate: L-AB 1}
  - {id: bike, start: yard, capacity: {volume: 1}, shift: 09:00-15:00, profile: bike, speed_factor: 1.1, max_distance: 40, days_off: [2027-03-05]}
customers:
  - {id: sofa, location: {lat: 51.34, lon: 12.37}, demand: {volume: 4}, pickup: {volume: 3}, window: 08:00-10:00, priority: 50}
  - {id: shop, location: {lat: 51.36, lon: 12.40}, pickup: {volume: 2}, deliver_to: home}
  - {id: home, location: {lat: 51.31, lon: 12.33}, service: 15m, data: {Floor: 3, Phone: "+49341"}}
  - {id: wardrobe, location: {lat: 51.42, lon: 12.22}, demand: {volume: 5}, release: "12:00", days: [thu]}
  - {id: bakery, location: {lat: 51.34, lon: 12.38}, service: 20m, setup: 10m, windows: [08:00-11:00, {days: [thu], window: 14:00-17:00}]}
  - {id: acid, location: {lat: 51.32, lon: 12.37}, demand: {volume: 0.5}}
  - {id: lamp, location: {lat: 51.35, lon: 12.35}, demand: {volume: 0.2}}
appointments:
  - {customer: sofa, day: 2027-03-04, window: 08:00-09:00}
locks:
  - {vehicle: bike, day: 2027-03-04, customers: [lamp, acid], in_order: true, closed: true}
rules:
  - {type: apart, customers: [acid, bakery]}
  - {type: balance, price: 0.5}
  - {type: deliveries-first, pickups: [home, bakery], pickups_alone: true}
