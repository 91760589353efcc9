"""A worker: the mean daily profit of a chilled shelf that is topped up to the levels x every night."""
import csv
import json
import random
import sys
from dataclasses import dataclass

DAYS = 28


@dataclass
class Product:
    daily_demand: float
    margin: float
    holding_cost: float


def read_products() -> list[Product]:
    with open("products.csv", newline="", encoding="utf-8-sig") as file:
        return [Product(float(row["daily_demand"]), float(row["margin"]), float(row["holding_cost"]))
                for row in csv.DictReader(file)]


def profit(products: list[Product], levels: list[float], seed: int) -> float:
    """Demand depends on the seed alone, so two calls with one seed differ only by their levels."""
    scenario = random.Random(seed)
    total = 0.0
    for _ in range(DAYS):
        for product, level in zip(products, levels):
            sold = min(level, scenario.expovariate(1 / product.daily_demand))
            total += product.margin * sold - product.holding_cost * (level - sold)
    return total / DAYS


def main() -> None:
    products = read_products()
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request["id"], "value": profit(products, request["x"], request["seed"])}), flush=True)


if __name__ == "__main__":
    main()
