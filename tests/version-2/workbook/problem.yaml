# Has every setting for spreadsheets, and the columns that the first release lacked.
version: 1
days: {from: 2027-03-04, count: 2}
travel: {type: haversine, speed_kmh: 35, detour: 1.3}
depots:
  - {id: store, location: {lat: 51.39, lon: 12.30}}
vehicles: vehicles.csv
customers:
  file: orders.xlsx
  sheet: Aufträge
  columns: {id: Auftragsnr., lat: Breitengrad, lon: Längengrad, demand_weight: Gewicht (kg)}
  data: [Bestelldatum]
appointments: appointments.xlsx
csv: {dates: day-first, decimal: comma, times: hours, ignore: [Preis], repeated_ids: merge, no_location: unserved}
