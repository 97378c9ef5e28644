"""Writes Kyoto.csv. Every shop, carrier and figure is made up; only the districts are real."""

import csv
import random
from pathlib import Path

# A district's centre (latitude, longitude), and how many shops it gets.
DISTRICTS = {
    "Kawaramachi": (35.0045, 135.7680, 13),
    "Karasuma": (35.0060, 135.7590, 11),
    "Kyoto Station": (34.9885, 135.7590, 8),
    "Gion": (35.0030, 135.7765, 7),
    "Nijo": (35.0105, 135.7440, 6),
    "Nishijin": (35.0300, 135.7490, 6),
    "Demachi": (35.0300, 135.7680, 4),
    "Saiin": (35.0035, 135.7320, 5),
}
# The hours between which a window opens, its width in minutes, kilograms, and minutes of service.
TRADES = {
    "bakery": (8, 9, 30, (20, 60), 8),
    "grocer": (8, 10, 60, (90, 220), 15),
    "restaurant": (9, 11, 30, (40, 120), 10),
    "pharmacy": (10, 13, 60, (15, 50), 8),
    "bookshop": (10, 14, 60, (50, 140), 12),
    "tea shop": (11, 14, 30, (15, 60), 8),
}
CARRIER_DEPOTS = {
    "Carrier A": (34.9560, 135.7500),
    "Carrier B": (34.9900, 135.7130),
    "Carrier C": (34.9760, 135.8130),
}
TERMINAL, DAY, CAPACITY = (34.9720, 135.7450), ("07:30", "16:00"), 1000


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def rows() -> list[list[object]]:
    chance = random.Random(1)
    table: list[list[object]] = [
        ["Synthetic data: made-up shops and carriers in central Kyoto"],
        ["Capacity (kg)", CAPACITY],
        [
            "id",
            "name",
            "depot",
            "carrier",
            "latitude",
            "longitude",
            "demand (kg)",
            "opens",
            "closes",
            "service (min)",
        ],
        [0, "Shared terminal", "yes", "", *TERMINAL, 0, *DAY, 0],
    ]
    for carrier, place in CARRIER_DEPOTS.items():
        table.append([carrier[-1], f"{carrier} depot", "yes", carrier, *place, 0, *DAY, 0])
    districts = [name for name, (_, _, shops) in DISTRICTS.items() for _ in range(shops)]
    chance.shuffle(districts)
    for number, district in enumerate(districts, start=1):
        trade = chance.choice(list(TRADES))
        first, last, width, kilograms, service = TRADES[trade]
        place = [round(chance.gauss(centre, 0.0025), 5) for centre in DISTRICTS[district][:2]]
        opens = chance.randrange(60 * first, 60 * last + 1, 30)
        shop = [number, f"{district} {trade} {number}", "", chance.choice(list(CARRIER_DEPOTS))]
        table.append(
            [*shop, *place, chance.randint(*kilograms), clock(opens), clock(opens + width), service]
        )
    return table


if __name__ == "__main__":
    with Path(__file__).with_name("Kyoto.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows())
