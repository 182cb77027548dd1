#!/usr/bin/env python3
"""Print the order book of a made-up furniture company as a Shakedown problem.

With no arguments this prints examples/furniture.yaml. Larger ones serve as benchmarks:

    make_furniture.py --orders 10000 --days 20 --vehicles 80 > large.yaml
"""

import argparse
import datetime
import math
import random
from dataclasses import dataclass

FIRST_DAY = datetime.date(2027, 3, 1)
WAREHOUSE = (51.395, 12.305)
KM_PER_DEGREE = 111.2

# Kilometres east and north of the warehouse, spread in kilometres, and share of the orders.
TOWNS = [(5, -6, 3.5, 10), (-23, 9, 2.5, 4), (22, -2, 1.5, 1), (11, -28, 1.5, 1), (2, 14, 1.5, 1)]
COUNTRYSIDE = (0, -3, 15.0, 3)


@dataclass(frozen=True)
class Product:
    name: str
    share: int
    volume: float
    weight: int
    minutes: int
    trades: tuple[str, ...] = ()


PRODUCTS = [
    Product("sofa", 22, 2.2, 80, 20),
    Product("table", 16, 1.0, 60, 15),
    Product("shelves", 16, 0.6, 50, 15),
    Product("bed", 14, 1.4, 90, 35),
    Product("wardrobe", 13, 1.6, 150, 60, ("carpenter",)),
    Product("washer", 8, 0.5, 75, 30, ("plumber",)),
    Product("cooker", 7, 0.5, 55, 30, ("electrician",)),
    Product("kitchen", 4, 4.5, 380, 150, ("carpenter", "electrician", "plumber")),
]

VAN = "capacity: {volume: 14, weight: 1000}"
LORRY = "capacity: {volume: 22, weight: 1800}, fixed_cost: 160"
EARLY = 'shift: ["07:00", "17:00"], max_duration: 8h30m'
LATE = 'shift: ["10:00", "20:00"], max_duration: 8h30m'
CREWS = [
    ("fitters", f"{LORRY}, {EARLY}, skills: [carpenter, electrician, plumber]"),
    ("joiners", f"{VAN}, {LATE}, skills: [carpenter]"),
    ("installers", f"{VAN}, {LATE}, skills: [electrician, plumber]"),
    ("carriers", f"{VAN}, {EARLY}, days: [mon, tue, wed, thu]"),
]
WINDOWS = ['["08:00", "12:00"]', '["12:00", "16:00"]', '["16:00", "19:00"]', '["08:00", "18:00"]']

HEADER = """\
# A made-up furniture company. make_furniture.py writes this file.
version: 1
name: Furniture deliveries
days: {{from: {first}, count: {days}, weekdays: [mon, tue, wed, thu, fri]}}
travel: {{type: haversine, speed_kmh: 38, detour: 1.3}}
objective:
  distance_share: 0.3   # travel costs 0.3 a kilometre and 0.7 a minute
  waiting: 0.2          # a minute
  shift_overtime: 3     # a minute; lateness and max_duration stay hard
  vehicle: 120          # a day
depots:
  - {{id: warehouse, location: {{lat: {lat}, lon: {lon}}}}}"""


def location(rng: random.Random) -> str:
    areas = [*TOWNS, COUNTRYSIDE]
    east, north, spread, _ = rng.choices(areas, [area[3] for area in areas])[0]
    lat = WAREHOUSE[0] + rng.gauss(north, spread) / KM_PER_DEGREE
    lon = WAREHOUSE[1] + rng.gauss(east, spread) / KM_PER_DEGREE / math.cos(math.radians(lat))
    return f"{{lat: {lat:.4f}, lon: {lon:.4f}}}"


def order(rng: random.Random, number: int, days: list[datetime.date], parcels: bool) -> str:
    product = rng.choices(PRODUCTS, [product.share for product in PRODUCTS])[0]
    size = rng.uniform(0.7, 1.3)
    fields = [
        f"id: {product.name}-{number}",
        f"location: {location(rng)}",
        f"demand: {{volume: {product.volume * size:.1f}, weight: {product.weight * size:.0f}}}",
        f"service: {5 * round(product.minutes * size / 5)}m",
    ]
    if product.trades:
        fields.append(f"requires: [{', '.join(product.trades)}]")
    windows = WINDOWS[:1] if product.name == "kitchen" else WINDOWS + WINDOWS[-1:] * 2
    fields.append(f"window: {rng.choice(windows)}")
    first = rng.randrange(len(days))
    kind = rng.random()
    if kind < 0.5:
        span = days[max(0, first - 2) : first + 3]
        fields.append(f"days: {{from: {span[0]}, to: {span[-1]}}}")
    elif kind < 0.7:
        fields.append(f"days: {rng.choice(['[mon, wed]', '[tue, thu]', '[thu, fri]'])}")
    if product.name == "shelves" and rng.random() < 0.5 and parcels:
        fields.append("unserved_cost: 25")  # the price of sending it by parcel instead
    return f"  - {{{', '.join(fields)}}}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=300)
    parser.add_argument("--days", type=int, default=10)
    parser.add_argument("--vehicles", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--all-required", action="store_true", help="let no order go by parcel")
    args = parser.parse_args()

    rng = random.Random(args.seed)
    days = [FIRST_DAY + datetime.timedelta(day // 5 * 7 + day % 5) for day in range(args.days)]
    print(HEADER.format(first=FIRST_DAY, days=args.days, lat=WAREHOUSE[0], lon=WAREHOUSE[1]))
    print("vehicles:")
    for index in range(args.vehicles):
        crew, terms = CREWS[index % len(CREWS)]
        print(f"  - {{id: {crew}-{index // len(CREWS) + 1}, {terms}}}")
    print("customers:")
    for number in range(1, args.orders + 1):
        print(order(rng, number, days, not args.all_required))


if __name__ == "__main__":
    main()
