"""Several objectives."""
import pytest

import glissade


def test_a_front_has_named_members_and_follows_the_better_option():
    def costs(p):
        return p["size"] + {"plain": 0, "dear": 1}[p["kind"]], {"output": 1 - (1 - p["size"]) ** 2}

    space = {"size": glissade.Real(0, 1), "kind": glissade.Choice(["dear", "plain"])}
    result = glissade.minimize(costs, space, budget=60, seed=1, outputs=[glissade.Output("output", goal="maximize")])

    assert len(result.front) > 20 and result.params in [member.params for member in result.front]
    assert {member.choices["kind"] for member in result.front} == {"plain"}
    for member in result.front:
        assert member.outputs["output"].value == pytest.approx(1 - (1 - member.fun) ** 2)
    assert f"front: {len(result.front)} members" in repr(result) and "output against value" in result.report()


def test_a_study_by_hand_has_a_front():
    outputs = [glissade.Output("yield", goal="maximize")]
    with glissade.Search.by_hand({"dose": glissade.Real(0, 1)}, outputs=outputs, seed=1) as study:
        for _ in range(3):
            for trial in study.ask(3):
                trial.tell(trial.params["dose"], {"yield": 1 - (1 - trial.params["dose"]) ** 2})
        front = study.result.front

    assert (front[0].params["dose"], front[-1].params["dose"]) == pytest.approx((0, 1), abs=0.1)
    for member in front:
        low, high = member.outputs["yield"].interval
        assert low <= 1 - (1 - member.params["dose"]) ** 2 <= high


def test_an_unknown_goal_is_refused():
    with pytest.raises(ValueError, match="goal of the output 'risk'"):
        glissade.minimize(sum, glissade.Simplex(2), budget=9, outputs=[glissade.Output("risk", goal="low")])
