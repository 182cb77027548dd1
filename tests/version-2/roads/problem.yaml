# The cache has every leg, so the server is never asked.
version: 1
travel: {type: osrm, url: "http://127.0.0.1:47631", profile: driving, cache: roads.cache, timeout: 1s, table_size: 2}
depots: [{id: store, location: {lat: 51.0, lon: 12.0}}]
vehicles: [{id: van}]
customers:
  - {id: sofa, location: {lat: 51.01, lon: 12.02}}
  - {id: bed, location: {lat: 51.03, lon: 12.01}}
