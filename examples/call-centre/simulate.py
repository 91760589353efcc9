"""A worker: the daily wages of a call centre with x people on its shifts, and how long its callers wait."""
import heapq
import json
import random
import sys

SHIFT_MINUTES = 180
CALLS_PER_MINUTE = [0.8, 1.8, 1.3, 0.5]
WAGES_PER_SHIFT = [60, 60, 60, 78]
TALK_MINUTES = 5
DAYS = 2


def arrivals(scenario: random.Random) -> list[float]:
    times = []
    for shift, rate in enumerate(CALLS_PER_MINUTE):
        now = scenario.expovariate(rate)
        while now < SHIFT_MINUTES:
            times.append(shift * SHIFT_MINUTES + now)
            now += scenario.expovariate(rate)
    return times


def waits(staff: list[int], scenario: random.Random) -> list[float]:
    """First come, first served. People finish the call that they are on, and the last shift clears the queue."""
    hang_ups: list[float] = []
    waited = []
    now = 0.0
    for arrival in arrivals(scenario):
        now = max(now, arrival)
        while True:
            while hang_ups and hang_ups[0] <= now:
                heapq.heappop(hang_ups)
            shift = min(int(now // SHIFT_MINUTES), len(staff) - 1)
            if len(hang_ups) < staff[shift]:
                break
            now = hang_ups[0] if shift == len(staff) - 1 else min(hang_ups[0], (shift + 1) * SHIFT_MINUTES)
        heapq.heappush(hang_ups, now + scenario.expovariate(1 / TALK_MINUTES))
        waited.append(now - arrival)
    return waited


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        staff, scenario = request["x"], random.Random(request["seed"])
        waited = [wait for _ in range(DAYS) for wait in waits(staff, scenario)]
        outputs = {
            "waiting": sum(waited) / (DAYS * SHIFT_MINUTES * sum(CALLS_PER_MINUTE)),
            "answered at once": waited.count(0) / len(waited),
        }
        wages = sum(people * wage for people, wage in zip(staff, WAGES_PER_SHIFT))
        print(json.dumps({"id": request["id"], "value": wages, "outputs": outputs}), flush=True)


if __name__ == "__main__":
    main()
