"""A worker: the mean return of a mix of funds, and its tail loss, in percent, over a table of made-up years."""
import json
import random
import statistics
import sys

YEARS = 1000

# For each fund: its mean return, how it follows the market, and its own volatility.
FUNDS = [(1.5, 0.0, 0.5), (3.0, -0.1, 5.0), (5.5, 0.5, 9.0), (8.0, 1.0, 6.0), (12.0, 1.4, 25.0)]


def draw_year(scenario: random.Random) -> list[float]:
    """One year in twelve has a crash."""
    market = scenario.gauss(2.5, 11) - (30 if scenario.random() < 1 / 12 else 0)
    return [max(mean + beta * market + scenario.gauss(0, own), -100) for mean, beta, own in FUNDS]


def main() -> None:
    scenario = random.Random(1)
    years = [draw_year(scenario) for _ in range(YEARS)]
    for line in sys.stdin:
        request = json.loads(line)
        returns = sorted(sum(weight * gain for weight, gain in zip(request["x"], year)) for year in years)
        outputs = {"tail loss": -statistics.fmean(returns[:YEARS // 20])}
        print(json.dumps({"id": request["id"], "value": statistics.fmean(returns), "outputs": outputs}), flush=True)


if __name__ == "__main__":
    main()
