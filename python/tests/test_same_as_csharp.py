"""The command-line tool runs the same library on .NET's own compiler. GLISSADE_TOOL names it."""
import json
import os
import subprocess
import sys

import pytest

import glissade

TOOL = os.environ.get("GLISSADE_TOOL")

MODEL = """
import json, random, sys

def loss(x, seed, noise):
    draw = random.Random(seed)
    return sum(abs(float(v) - 0.9 / (i + 2) + noise * draw.gauss(0, 1)) ** 1.5 for i, v in enumerate(x))

if __name__ == "__main__":
    for request in map(json.loads, sys.stdin):
        value = loss(request["x"], request["seed"], float(sys.argv[1]))
        print(json.dumps({"id": request["id"], "value": value}), flush=True)
"""


@pytest.mark.skipif(not TOOL, reason="needs the command-line tool")
@pytest.mark.parametrize("set, section, noise", [
    (glissade.Simplex(5), "kind = 'simplex'", 0),
    (glissade.Box(-1, 2, 40), "kind = 'box'\nlower = -1\nupper = 2", 0),
    (glissade.L2Ball(20, 0.5), "kind = 'l2-ball'\nradius = 0.5", 0.1),
])
def test_the_same_problem_and_seed_give_the_same_bits(tmp_path, set, section, noise):
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "problem.toml").write_text(
        f"[variables]\ncount = {set.dimension}\n[set]\n{section}\n[run]\nbudget = 800\nseed = 7\nworkers = 1\n"
        f"[objective]\nworker = ['{sys.executable}', 'model.py', '{noise}']\n")
    model = {"__name__": "model"}
    exec(MODEL, model)

    tool = json.loads(subprocess.check_output([TOOL, "solve", tmp_path / "problem.toml", "--json", "--no-record"]))
    result = glissade.minimize(lambda x, seed: model["loss"](x, seed, noise), set, budget=800, seed=7, seeded=True)

    assert (result.x.tolist(), result.fun, result.nfev) == (tool["x"], tool["value"], tool["evaluations"])
