"""The kinds of thing that can be made to fail one by one."""

from collections.abc import Iterable

from planner.model.errors import InputError, unknown_name

KINDS = ("links", "nodes", "srlgs", "members", "sites", "scenarios")
CUTS = ("links", "srlgs", "members")
"""What a cut fibre or a dead port takes down."""


def parse_kinds(of: str | Iterable[str]) -> tuple[str, ...]:
    """Kinds of failure from names, or from text such as `links,nodes`, in the order of `KINDS`."""
    names = [name.strip() for name in (of.split(",") if isinstance(of, str) else of)]
    if not any(names):
        raise InputError(f"choose what fails: {', '.join(KINDS)}")
    for name in filter(None, names):
        if name not in KINDS:
            raise InputError(f"{unknown_name('kind of failure', name, KINDS)} ({', '.join(KINDS)})")
    return tuple(kind for kind in KINDS if kind in names)
