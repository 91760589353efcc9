"""The objective of problem.toml. Put your own model in `objective`; the loop below it can stay as it is."""
import json
import math
import random
import sys


def objective(x: list[float], seed: int) -> float:
    """Sales in one random scenario. Draw all randomness from `seed`, so that calls can be compared fairly."""
    scenario = random.Random(seed)
    return sum(reach * scenario.gauss(1, 0.1) * math.sqrt(spend) for reach, spend in zip([30, 20, 15], x))


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        try:
            reply = {"id": request["id"], "value": float(objective(request["x"], request["seed"]))}
        except Exception as error:
            reply = {"id": request["id"], "error": repr(error)}
        # Without the flush, Glissade never sees the reply. Any other line that you print goes to the run's log.
        print(json.dumps(reply), flush=True)
