# A made-up furniture company. make_furniture.py writes this file and the two that it names.
version: 1
name: Furniture deliveries
days: {from: 2027-03-01, count: 10, weekdays: [mon, tue, wed, thu, fri]}
travel: {type: haversine, speed_kmh: 38, detour: 1.3}
objective:
  distance_share: 0.3   # travel costs 0.3 a kilometre and 0.7 a minute
  waiting: 0.2          # a minute
  shift_overtime: 3     # a minute; lateness and max_duration stay hard
  vehicle: 120          # a day
depots:
  - {id: warehouse, location: {lat: 51.395, lon: 12.305}}
vehicles: furniture-vehicles.csv
customers: furniture-orders.csv
