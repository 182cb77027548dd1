#!/usr/bin/env python3
"""Write a made-up furniture company's problem: a YAML file, and CSV files of vehicles and orders.

make_furniture.py examples/furniture.yaml
make_furniture.py large.yaml --orders 10000 --days 20 --vehicles 80
"""

import argparse
import csv
import datetime
import math
import random
from dataclasses import dataclass
from pathlib import Path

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

VEHICLE = "id capacity_volume capacity_weight skills from to max_duration days breaks"
VEHICLE += " fixed_cost duration_cost"
EARLY, LATE = ("07:00", "17:00", "30m 11:30-13:30"), ("10:00", "20:00", "30m 13:00-15:00")
FRIDAY = {EARLY: ("07:00", "13:00"), LATE: ("12:00", "18:00")}


@dataclass(frozen=True)
class Crew:
    name: str
    volume: int
    weight: int
    skills: str
    hours: tuple[str, str, str]
    wage: float
    fixed_cost: str = ""
    works_fridays: bool = True


CREWS = [
    Crew("fitters", 22, 1800, "carpenter, electrician, plumber", EARLY, 0.9, "160"),
    Crew("joiners", 14, 1000, "carpenter", LATE, 0.7),
    Crew("installers", 14, 1000, "electrician, plumber", LATE, 0.7),
    Crew("carriers", 14, 1000, "", EARLY, 0.5, works_fridays=False),
]
ORDER = "id lat lon volume weight service requires from to first_day last_day days unserved_cost"
WINDOWS = [("08:00", "12:00"), ("12:00", "16:00"), ("16:00", "19:00"), ("08:00", "18:00")]
CONTACT = "name street postcode town phone notes"
STREETS = ["Mühlenweg", "Am Markt", "Gartenstraße", "Lindenallee", "Straße der Genossenschaften"]
TOWN_NAMES = ["Altstadt", "Neudorf", "Oberau", "Unterau"]
NOTES = [
    "",
    "",
    "",
    "Call 30 minutes ahead",
    "Third floor, no lift. Park in the yard behind the bakery",
]

PROBLEM = """\
# A made-up furniture company. make_furniture.py writes this file and the two that it names.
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
  - {{id: warehouse, location: {{lat: {lat}, lon: {lon}}}}}
vehicles: {stem}-vehicles.csv
customers: {stem}-orders.csv
"""


def location(rng: random.Random) -> list[str]:
    areas = [*TOWNS, COUNTRYSIDE]
    east, north, spread, _ = rng.choices(areas, [area[3] for area in areas])[0]
    lat = WAREHOUSE[0] + rng.gauss(north, spread) / KM_PER_DEGREE
    lon = WAREHOUSE[1] + rng.gauss(east, spread) / KM_PER_DEGREE / math.cos(math.radians(lat))
    return [f"{lat:.4f}", f"{lon:.4f}"]


def order(rng: random.Random, number: int, days: list[datetime.date], parcels: bool) -> list[str]:
    product = rng.choices(PRODUCTS, [product.share for product in PRODUCTS])[0]
    size = rng.uniform(0.7, 1.3)
    cells = [f"{product.name}-{number}", *location(rng)]
    cells += [f"{product.volume * size:.1f}", f"{product.weight * size:.0f}"]
    cells += [str(5 * round(product.minutes * size / 5)), ", ".join(product.trades)]
    cells += rng.choice(WINDOWS[:1] if product.name == "kitchen" else WINDOWS + WINDOWS[-1:] * 2)
    first = rng.randrange(len(days))
    kind = rng.random()
    span = days[max(0, first - 2) : first + 3]
    cells += [str(span[0]), str(span[-1])] if kind < 0.5 else ["", ""]
    cells.append(rng.choice(["mon wed", "tue thu", "thu fri"]) if 0.5 <= kind < 0.7 else "")
    # The price of sending it by parcel instead.
    cells.append("45" if product.name == "shelves" and rng.random() < 0.5 and parcels else "")
    return cells


def contact(rng: random.Random, number: int) -> list[str]:
    town = rng.randrange(len(TOWN_NAMES))
    address = [f"{rng.choice(STREETS)} {rng.randint(1, 120)}", f"0000{town + 1}", TOWN_NAMES[town]]
    return [f"Household {number}", *address, f"+49 341 000 {number:04}", rng.choice(NOTES)]


def vehicle(number: int) -> list[list[str]]:
    """A row for the usual days, and perhaps one for a short Friday without a lunch break."""
    crew = CREWS[number % len(CREWS)]
    name, (start, end, lunch) = f"{crew.name}-{number // len(CREWS) + 1}", crew.hours
    usual = [name, str(crew.volume), str(crew.weight), crew.skills, start, end, "9:00", "mon-thu"]
    usual += [lunch, crew.fixed_cost, str(crew.wage)]
    friday = [name, "", "", "", *FRIDAY[crew.hours], "", "fri", "none", "", ""]
    return [usual, friday] if crew.works_fridays else [usual]


def write(path: Path, header: str, rows: list[list[str]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path, help="the YAML file to write")
    parser.add_argument("--orders", type=int, default=300)
    parser.add_argument("--days", type=int, default=10)
    parser.add_argument("--vehicles", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--all-required", action="store_true", help="let no order go by parcel")
    parser.add_argument("--contacts", action="store_true", help="add names, addresses and notes")
    args = parser.parse_args()

    rng = random.Random(args.seed)
    days = [FIRST_DAY + datetime.timedelta(day // 5 * 7 + day % 5) for day in range(args.days)]
    stem, (lat, lon) = args.problem.stem, WAREHOUSE
    text = PROBLEM.format(first=FIRST_DAY, days=args.days, lat=lat, lon=lon, stem=stem)
    args.problem.write_text(text)
    vehicles = [row for number in range(args.vehicles) for row in vehicle(number)]
    write(args.problem.with_name(f"{stem}-vehicles.csv"), VEHICLE, vehicles)
    orders = [order(rng, number + 1, days, not args.all_required) for number in range(args.orders)]
    if args.contacts:
        orders = [cells + contact(rng, number) for number, cells in enumerate(orders, 1)]
    header = f"{ORDER} {CONTACT}" if args.contacts else ORDER
    write(args.problem.with_name(f"{stem}-orders.csv"), header, orders)


if __name__ == "__main__":
    main()
