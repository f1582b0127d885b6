"""One change, and how its values are put into words."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any, Literal, NamedTuple, cast

from planner.model.declarations import Declared, declared
from planner.model.units import count_of

Kind = Literal["node", "link", "demand", "risk group", "exit group", "traffic matrix", "setting"]
ABSENT = "—"
_COUNTED_AS = {
    "metric": "metric",
    "route": "policy",
    "rate": "rate",
    "capacity": "capacity change",
    "transit": "transit flag",
    "name": "rename",
}
_PLURALS = {"matrix": "matrices", "policy": "policies"}


class Change(NamedTuple):
    """One line of a table of changes. `what` is `added`, `removed` or the property that differs."""

    kind: Kind
    name: str
    what: str
    before: str = ""
    after: str = ""


def describe(change: Change) -> str:
    """Text such as `link Paris-Lyon: metric 10 → 25`."""
    values = f" {change.before} → {change.after}" if change.before or change.after else ""
    return f"{change.kind} {change.name}: {change.what}{values}"


def summarize(found: Iterable[Change]) -> str:
    """Text such as `3 metrics, 1 policy, 1 link added`."""
    counts = Counter(
        (change.kind.removeprefix("traffic "), f" {change.what}")
        if change.what in ("added", "removed")
        else (_COUNTED_AS.get(change.what.partition(" ")[0], "other change"), "")
        for change in found
    )
    parts = (
        count_of(count, noun, _PLURALS.get(noun, "")) + verb
        for (noun, verb), count in counts.items()
    )
    return ", ".join(parts) or "No changes"


def shown(value: Any, field: Declared | None = None) -> str:
    """Any value of the model as short text. A record shows what is not at its default."""
    kind: type = type(value)
    if value is None:
        return ABSENT
    if field and field.about.show:
        return field.about.show(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    if is_dataclass(kind):
        parts = (
            ("" if name == "name" else f"{each.title} ") + shown(getattr(value, name), each)
            for name, each in declared(kind).items()
            if getattr(value, name) != each.default
        )
        return f"({', '.join(parts)})"
    if isinstance(value, Mapping):
        return shown(tuple(f"{key}: {shown(each)}" for key, each in value.items()))
    if isinstance(value, tuple | frozenset):
        texts = list(map(shown, value))
        return ", ".join(texts if isinstance(value, tuple) else sorted(texts)) or ABSENT
    return str(value)


def value_changes(
    kind: Kind, name: str, what: str, values: tuple[Any, Any], field: Declared
) -> Iterator[Change]:
    """The change of one value. Two versions of a record are compared part by part."""
    old, new = values
    record: type = type(old)
    if old == new:
        return
    if not (is_dataclass(record) and type(new) is record):
        whole = [is_dataclass(each) for each in values]
        texts = ("known" if big else shown(v, field) for v, big in zip(values, whole, strict=True))
        yield Change(kind, name, what, *texts)
        return
    for part, inner in declared(cast(type, record)).items():
        parts = getattr(old, part), getattr(new, part)
        yield from value_changes(kind, name, f"{what}: {inner.title}", parts, inner)
