"""What to optimise, and within which limits."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from planner.model import NO_FAILURE, Failure, Plan
from planner.model.units import parse_delay_limits, parse_metric_range, parse_ratio
from planner.te.options import METHODS, MOST_SPLIT, MOST_WAYPOINTS, OWN_METHODS, Options
from planner.te.problem import least_seconds
from planner.te.worst_failure import sweep_seconds
from ui.widgets import Advanced, Choice, Count, Form, Quantity

_MANY = 10_000_000
_GOALS = {
    "curve": "The changes that help most",
    "peak": "The lowest peak",
    "target": "A given peak",
}
_LONGEST_SWEEP, _SWEEPS_A_RUN = 10.0, 20  # seconds, and how many a search should have time for


def _kinds_to_survive(plan: Plan) -> dict[str, str]:
    """Only the kinds that the plan has."""
    more = {
        "srlgs": ("Any risk group", plan.risk_groups),
        "members": ("Any member of a bundle", plan.member_names),
        "sites": ("Any site", plan.sites),
        "scenarios": ("Any saved scenario", plan.scenarios),
    }
    kinds = {"links": "Any one link", "nodes": "Any one router"}
    kinds |= {kind: text for kind, (text, elements) in more.items() if elements}
    return {"": "No further failure", **kinds, ",".join(kinds): "Any of these"}


class OptionsForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._form, self.limits, self.advanced = Form(), Advanced("Limits"), Advanced()
        self._suggested_seconds, self._was_quick = int(Options.seconds), False
        self._add_goal(self._form)
        self._add_limits(self.limits.form)
        self._add_tuning(self.advanced.form)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self._form, self.limits, self.advanced):
            layout.addWidget(widget)
        self.goal.currentIndexChanged.connect(self._show_what_applies)
        self.method.currentIndexChanged.connect(self._show_what_applies)
        self.iterations.valueChanged.connect(self._show_what_applies)
        self._show_what_applies()

    def _add_goal(self, form: Form) -> None:
        self.goal = form.add("Goal", Choice(_GOALS))
        self.target = form.add("To reach", Quantity("80%", parse_ratio))
        self.change = form.add(
            "Change",
            Choice({method: METHODS[method] for method in OWN_METHODS}),
            "A waypoint steers one demand through a router, as a segment-routing policy.",
        )
        self.down = form.add(
            "While down", Choice(), "What has failed on the map, or a saved scenario."
        )
        self.survive = form.add(
            "Survive", Choice(), "Lower the worst peak over all these failures, one at a time."
        )
        self.seconds = form.add(
            "Time",
            Count(self._suggested_seconds, 1, 86_400, suffix=" s"),
            "It ends sooner if it reaches the best possible peak.",
        )
        self.keep_worst = form.add(
            "",
            QCheckBox("Never make the worst failure worse"),
            "Every proposal is checked against each link, risk group, member and router failing.",
        )
        self.all_matrices = form.add("", QCheckBox("Hold for every traffic matrix"))

    def _add_limits(self, form: Form) -> None:
        self.changes = form.add(
            "Changes in all", Count(None, 0, _MANY, none="any"), "Metrics and policies together."
        )
        self.metric_changes = form.add(
            "Metric changes", Count(None, 0, _MANY, none="any"), "Each direction of a link counts."
        )
        self.policies = form.add(
            "Policies", Count(None, 0, _MANY, none="any"), "How many demands may be steered anew."
        )
        self.waypoints = form.add(
            "Waypoints each",
            Count(None, 0, MOST_WAYPOINTS, none="as many as are safe"),
            "Routers check only the first waypoint, so one is safe, or two if paths are monitored.",
        )
        self.split = form.add(
            "Flows per demand",
            Count(1, 1, MOST_SPLIT),
            "Cut each demand into equal flows, which become weighted segment lists.",
        )
        self.delay = form.add(
            "Delay",
            Quantity("", parse_delay_limits, "20 ms or 1.5×"),
            "For every demand: a delay, or a multiple of its shortest possible delay.",
        )
        self.metric_range = form.add("Metric range", Quantity("", parse_metric_range, "1-65535"))
        self.symmetric = form.add("", QCheckBox("Same metric in both directions"))

    def _add_tuning(self, form: Form) -> None:
        published = {key: title for key, title in METHODS.items() if key not in OWN_METHODS}
        self.method = form.add("Method", Choice({"": "Wayplan's own search", **published}))
        self.iterations = form.add(
            "Changes to try",
            Count(None, 1, 2_000_000_000, none="until time is up"),
            "With a number here in place of a time, the same seed gives the same result.",
        )
        self.seed = form.add("Seed", Count(0, 0, _MANY))

    def _show_what_applies(self) -> None:
        is_own = not self.method.value()
        self._form.show_row(self.target, self.goal.value() == "target")
        self.change.setEnabled(is_own)
        self.keep_worst.setEnabled(is_own)
        self.seconds.setEnabled(self.iterations.optional() is None)

    def follow(self, plan: Plan, failure: Failure) -> None:
        self._form.show_row(self.all_matrices, len(plan.demands.matrices) > 1)
        self._follow_failure(plan, failure)
        self.survive.set_options(_kinds_to_survive(plan))
        is_quick = sweep_seconds(plan) < _LONGEST_SWEEP
        if is_quick != self._was_quick:
            self._was_quick = is_quick
            self.keep_worst.setChecked(is_quick)
        if self.seconds.value() == self._suggested_seconds:  # so the user has not chosen a time
            checks = 10 * round(sweep_seconds(plan) * _SWEEPS_A_RUN / 10) * is_quick
            self._suggested_seconds = max(int(Options.seconds), least_seconds(plan), checks)
            self.seconds.setValue(self._suggested_seconds)

    def _follow_failure(self, plan: Plan, failure: Failure) -> None:
        """The field says what the map shows, and choosing in it changes the map."""
        choices = {NO_FAILURE: "Nothing"} | {each.failure: each.name for each in plan.scenarios}
        choices.setdefault(failure, plan.failure_label(failure))
        self.down.set_options(choices)
        self.down.set_value(failure)
        self._form.show_row(self.down, len(choices) > 1)

    def chosen_method(self) -> str:
        return str(self.method.value() or self.change.value())

    def own_values(self) -> dict[str, Any]:
        """The keyword arguments of `optimize` that only Wayplan's own search takes."""
        if self.method.value():
            return {}
        curve = self.goal.value() == "curve"
        return {"curve": curve, "keep_worst_failure": self.keep_worst.isChecked()}

    def values(self, plan: Plan) -> dict[str, Any]:
        """The other keyword arguments, but for the method."""
        return {
            "seconds": self.seconds.value(),
            "iterations": self.iterations.optional(),
            "seed": self.seed.value(),
            "target": self.target.value() if self.goal.value() == "target" else None,
            "fail": self.down.value() or NO_FAILURE,
            "survive": self.survive.value() or None,
            "matrices": tuple(plan.demands.matrices) if self.all_matrices.isChecked() else (),
            "max_changes": self.changes.optional(),
            "max_metric_changes": self.metric_changes.optional(),
            "max_policies": self.policies.optional(),
            "max_waypoints": self.waypoints.optional(),
            "split": self.split.value(),
            "metric_range": self.metric_range.value(),
            "symmetric": self.symmetric.isChecked(),
            **(self.delay.value() or {}),
        }
