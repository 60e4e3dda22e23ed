"""A visitor who acts in any order, at any moment of the work, never gets a wrong design."""

from functools import cache

import numpy as np
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import designlab as dl
from designlab.ui.state.record import mark_of
from tests.ui.page import Page, frame_of

KEYS = {
    "method": ["anneal", "lhs", "sobol", "good_lattice"],
    "n": ["5", "8", "0"],
    "seed": ["1", "2"],
    "iterations": ["400", "900"],
}
CHANGES = st.one_of(
    *(st.tuples(st.just("set_keys"), st.just(key), st.sampled_from(v)) for key, v in KEYS.items()),
    st.tuples(st.just("set_constraints"), st.sampled_from(["", "x1 <= 0.6", "x1 <"])),
    st.tuples(
        st.just("set_cell"),
        st.sampled_from("012"),
        st.sampled_from(["low", "high", "unit"]),
        st.sampled_from(["-1", "2", ""]),
    ),
    st.tuples(st.sampled_from(["stop", "resume"])),
    st.tuples(st.just("remove_factor"), st.sampled_from("12")),
    st.tuples(
        st.sampled_from(["add_factor", "plain_factors", "pin", "pin", "add_runs", "drop_runs"])
    ),
    st.tuples(st.just("unpin"), st.sampled_from(["Latin hypercube", "Simulated annealing, φp"])),
)


@cache
def generated(keys, rows, constraints):
    """The library's design for what was typed."""
    given = {name: int(value) if value.isdecimal() else value for name, value in keys}
    factors = [dict(row) for row in rows] or None
    return dl.generate(**given, factors=factors, constraints=constraints.splitlines())


def assert_is_for(plan, design):
    if plan.held is None:
        rows = tuple(tuple((c, v) for c, v in row.items() if c[0] != "~") for row in plan.rows)
        expected = generated(tuple(plan.keys.items()), rows, plan.constraints)
        assert design.to_frame().equals(expected.to_frame())
    else:
        assert design.n == plan.held.n + plan.add
        assert np.array_equal(design.to_frame()[: plan.held.n], plan.held.to_frame())
    assert design.constraints == tuple(plan.constraints.splitlines())


def outline(work):
    return mark_of(work.plan), [(pin.name, mark_of(pin.plan)) for pin in work.tray]


@seed(12)
class Visitor(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.page = Page("view=runs&method=anneal&n=8&p=2&seed=1&iterations=900", settled=False)
        self.page.act("set_control", "runs:add", "2")

    @rule(change=CHANGES, turns=st.sampled_from([0, 1, 5, 200]))
    def change(self, change, turns):
        """One Undo takes it back, and one Redo brings it again."""
        page = self.page.act("set_control", "design:drop", "2")
        before = page.state
        after = page.act(*change).state
        if after.work != before.work:
            assert len(after.past) == len(before.past) + 1
            assert page.act("undo").state.work == before.work
            assert page.act("redo").state.work == after.work
        page.settle() if turns == 200 else turns and page.work(turns)

    @rule(action=st.sampled_from([("replay", "3"), ("undo",), ("redo",)]))
    def steer(self, action):
        self.page.act(*action).work()

    @rule(view=st.sampled_from(["runs", "factors", "compare"]))
    def look(self, view):
        self.page.act("go", "view", view)

    @rule()
    def reload(self):
        before = self.page.state
        after = self.page.reload(settled=False).state
        assert outline(after.work) == outline(before.work) and after.scope == before.scope
        assert [outline(w) for _, w in after.past] == [outline(w) for _, w in before.past]
        assert after.controls == before.controls

    @rule()
    def follow_a_link(self):
        before = self.page.state
        page = self.page.open("view=runs&method=random&n=3&p=2&seed=7", settled=False)
        assert outline(page.state.work)[1] == outline(before.work)[1]
        earlier = (work.plan for work in (page.state.work, *(w for _, w in page.state.past[-1:])))
        assert mark_of(before.plan) in map(mark_of, earlier)

    @precondition(lambda self: not self.page.state.halted)
    @rule(which=st.sampled_from(["final", "now"]))
    def export(self, which):
        page, count = self.page, len(self.page.downloads)
        latest = page.state.latest
        page.act("export").act("download", which).settle().act("clear_controls", "export:")
        if page.state.final is None:
            assert len(page.downloads) == count
            return
        name, data = page.downloads[count]
        made = latest if which == "now" and latest else page.state.final
        assert np.array_equal(frame_of(data), made.design.to_frame())
        assert ("percent-done" in name) == (made.share < 1)

    @invariant()
    def designs_are_those_of_their_settings(self):
        state, page = self.page.state, self.page
        assert "Something went wrong" not in page.text
        if state.final is not None:
            assert_is_for(state.plan, state.final.design)
            if state.plan.held is None:
                done, total = (state.plan.keys.get(key) for key in ("stop_after", "iterations"))
                assert ("best so far" in page.text_of("status")) == (done not in (None, total))
        elif state.scope == "runs":
            assert "<table" not in page.regions["view"]
        if state.wanted is not None:
            assert page.control("Stop")
        for pin in state.work.tray:
            if pin.design is not None:
                assert_is_for(pin.plan, pin.design)


TestVisitor = Visitor.TestCase
TestVisitor.settings = settings(
    max_examples=40,
    stateful_step_count=30,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
