import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import designlab as dl
from designlab.factors import borehole, machine
from designlab.factors.constraints import parse, parse_all
from designlab.factors.region import feasible, feasible_share
from designlab.factors.space import as_space, unit_space
from designlab.maths.cells import is_latin

SPACE = as_space(
    {
        "a": (-2, 2),
        "flow rate": (0, 9),
        "µ": (0, 1),
        "a-b": (0, 1),
        "soil": ["clay", "it's"],
        "d": ["10", "2.5"],
    }
)
ROW = [-1.0, 4.0, 0.5, 0.25, 1, 1]


def holds(text, space=SPACE, row=ROW):
    return bool(feasible([parse(text, space)], np.array([row]))[0])


@pytest.mark.parametrize(
    "text",
    [
        "-a^2 + 1 ≤ 0",
        "sqrt(flow rate) >= 2",
        "0 < µ < `a-b` * 3",
        'soil == "it\'s" and d * 2 == 5',
        "soil != 'clay' or a > 0",
        "not a > 0",
        "max(a, µ, 0.1) <= abs(a) / 2",
        "flow rate % 3 <= 1",
        "a" + " + a" * 300 + " < 0",
    ],
)
def test_a_constraint_and_its_negation(text):
    assert holds(text) and not holds(f"not ({text})")


@pytest.mark.parametrize("name", machine.FUNCTIONS)
def test_functions_match_the_standard_library(name):
    value = abs(0.5) if name == "abs" else getattr(math, name)(0.5)
    assert holds(f"{value} - 1e-12 <= {name}(µ) <= {value} + 1e-12")


def test_an_undefined_value_is_infeasible_either_way():
    assert not any(
        map(holds, ["log(a) < 5", "not log(a) < 5", "1 / (a + 1) > 0", "min(sqrt(a), 0) < 1"])
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').system('x') > a", "not allowed"),
        ("a.real > 0", "may hold only"),
        ("[a][0] > 0", "may hold only"),
        ("(lambda: a)() > 0", "may hold only"),
        ("open(a) > 0", "Unknown function"),
        ("a > 9 ** 9 ** 9", "exponent"),
        ("a > 1e999", "too large"),
        ("-" * 50 + "a > 0", "nested"),
        ("(" * 900 + "a" + ")" * 900 + " > 0", "cannot be read"),
        ("a + " * 600 + "a > 0", "characters"),
        ("flow_rate > 1", "Did you mean 'flow rate'"),
        ("a = 1", "use <=, >= or =="),
        ("a * a == 1", "must be linear"),
        ("a != 1", "continuous"),
        ("a + 1", "needs a comparison"),
        ("1 < 2", "names no factor"),
        ("soil > 1", "has labels"),
        ("soil == clay", "in quotes"),
        ("soil == 'cley'", "Did you mean 'clay'"),
        ("a > 0 # or so", "not allowed"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(dl.DesignError, match=cause):
        parse(text, SPACE)


LEAVES = st.sampled_from(["x1", "x2", "x3", "0.5", "2", "3.25"])
TERMS = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*"), inner)
        | st.builds("-({})".format, inner)
        | st.builds("abs({})**2".format, inner)
        | st.builds("min({}, {})".format, inner, inner)
    ),
    max_leaves=8,
)
COMPARISONS = st.builds("x1 + {} {} {}".format, TERMS, st.sampled_from(["<=", ">="]), TERMS)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(COMPARISONS, st.sampled_from(["and", "or"]), COMPARISONS)
def test_the_machine_agrees_with_python(first, joint, second):
    text, rows = f"{first} {joint} {second}", np.random.default_rng(0).random((10, 3))
    expected = [
        eval(text, dict(zip(["x1", "x2", "x3"], row, strict=True))) for row in rows.tolist()
    ]
    assert feasible([parse(text, unit_space(3))], rows).tolist() == expected


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.text("a µ<>=!()+-*/%^,.'\"`_0129e[]:\\\n\0\ud800") | st.text())
def test_any_text_is_parsed_or_refused(text):
    try:
        assert parse(text, SPACE).columns
    except dl.DesignError as error:
        assert str(error).startswith("Constraint")


@pytest.mark.parametrize(
    ("texts", "p", "share", "within"),
    [
        (["x1 + x2 <= 1", "x3 < 0.1"], 3, 0.05, 0.05),
        (["+".join(f"x{k + 1}" for k in range(9)) + " <= 1"], 9, 1 / math.factorial(9), 0.6),
    ],
)
def test_the_feasible_share(texts, p, share, within):
    space = unit_space(p)
    assert feasible_share(space, parse_all(texts, space)) == pytest.approx(share, rel=within)


@pytest.mark.parametrize("method", ["auto", "anneal", "lhs", "sobol", "halton", "random"])
def test_a_region_of_one_per_cent_is_filled(method):
    radius = math.sqrt(0.01 / math.pi)
    text = f"(x1 - 0.3)**2 + (x2 - 0.6)**2 <= {radius**2}"
    design = dl.generate(method, n=40, p=2, constraints=text, seed=1)
    assert design.n == 40 and np.hypot(*(design.points - [0.3, 0.6]).T).max() <= radius
    probes = np.random.default_rng(0).uniform(-radius, radius, (4000, 2))
    probes = probes[np.hypot(*probes.T) <= radius] + [0.3, 0.6]
    assert cdist(probes, design.points).min(axis=1).mean() < 0.17 * radius
    assert not any("Latin" in w for w in design.warnings)
    if dl.methods()[method].latin:
        forced = dl.generate(method, n=40, p=2, constraints=text, latin=True, seed=1)
        assert any("not Latin" in w for w in forced.warnings)


def test_the_worked_example_is_feasible_and_keeps_off_the_edge():
    call = {"n": 80, "factors": borehole.ROWS, "constraints": [borehole.CONSTRAINT], "seed": 1}
    design, latin = dl.generate("auto", **call), dl.generate("auto", **call, latin=True)
    heads, latin_heads = (d.to_frame().eval("Hu - Hl") for d in (design, latin))
    assert heads.min() >= 250 and latin_heads.min() >= 250
    # Of the region's 11,200 m², 850 are within 10 m of the edge.
    assert (heads < 260).mean() == pytest.approx(850 / 11_200, abs=0.05)
    assert is_latin(np.delete(design.points, [3, 4], axis=1)) and not design.warnings
    assert is_latin(latin.points) and "leaves part of the region empty" in latin.warnings[0]


def test_a_triangle_is_filled_and_not_just_its_edge():
    points = dl.generate("anneal", n=30, p=2, constraints="x1 + x2 <= 1", seed=1).points
    assert points.sum(axis=1).max() <= 1
    np.testing.assert_allclose(points.mean(axis=0), 1 / 3, atol=0.03)


@pytest.mark.parametrize("criterion", ["maximin", "centered_l2", "maxpro", lambda x: -x.std()])
@pytest.mark.parametrize("n", [1, 2, 25])
def test_runs_are_feasible_after_rounding(criterion, n):
    whole = {"low": 0, "high": 10, "decimals": 0}
    space = {"a": whole, "b": whole, "c": ["x", "y"], "u": (0, 1)}
    texts = ["a - b >= 2.4", "c == 'x' or a < 8"]
    search = {"method": "anneal", "criterion": criterion, "iterations": 500}
    how = search if n > 1 else {"method": "lhs"}
    frame = dl.generate(**how, n=n, factors=space, constraints=texts, seed=1).to_frame()
    assert len(frame) == n and (frame.a - frame.b >= 3).all()
    assert ((frame.c == "x") | (frame.a < 8)).all()


@pytest.mark.parametrize(
    ("texts", "named"),
    [
        (["x1 < x2", "x2 + x3 > 2.5"], r"satisfies 'x2 \+ x3 > 2.5'\."),
        (["x1 < x2", "x2 < x1", "x3 < 0.5"], "'x1 < x2' and 'x2 < x1' together"),
    ],
)
def test_an_empty_region_names_its_cause(texts, named):
    with pytest.raises(dl.DesignError, match=named):
        dl.generate("auto", n=10, p=3, constraints=texts)


def test_a_method_that_cannot_honour_constraints_names_one_that_can():
    with pytest.raises(dl.DesignError, match=r"oa_lhs cannot honour constraints\. auto"):
        dl.generate("oa_lhs", n=9, p=2, constraints="x1 < x2")


def test_slices_restarts_and_executors_do_not_change_the_result():
    call = {"n": 20, "factors": borehole.ROWS, "constraints": "Hu - Hl >= 260", "seed": 3}
    call |= {"iterations": 3000, "restarts": 2, "rounds": 2}
    *_, last = dl.search("anneal", **call)
    with ThreadPoolExecutor(2) as pool:
        assert (
            dl.generate("anneal", executor=pool, **call).to_frame().equals(last.design.to_frame())
        )
