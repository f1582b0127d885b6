"""The dialogs that name and cost a design option."""

from PySide6.QtWidgets import QLineEdit, QWidget

from planner.model import InputError, edits
from planner.model.edits.designs import Fitted, fitted
from planner.model.names import NameRegister
from planner.model.units import parse_number
from planner.options.comparison import design_changes
from ui.state.before_after import AS_OPENED
from ui.state.document import Document
from ui.widgets import Quantity
from ui.widgets.form_dialog import FormDialog, ask_text

_KEEP = "An option holds the network, its metrics and its policies. All carry the same traffic."


def keep_network(parent: QWidget, document: Document, *, pinned: bool = False) -> None:
    """Ask for a name, and keep the plan's network under it.

    The first option to be kept brings the network as opened with it, as the reference.
    """
    names = [option.name for option in document.plan.options]

    def keep(name: str) -> None:
        if name in names:
            raise InputError(f"there is already an option named {name!r}")
        plan = document.plan
        if not (names or pinned) and name != AS_OPENED and _was_redesigned(document):
            plan = edits.save_option(plan, AS_OPENED, document.opened_plan)
            plan = edits.pin_option(plan, AS_OPENED)
        plan = edits.save_option(plan, name)
        document.edit(f"Keep the option {name}", edits.pin_option(plan, name) if pinned else plan)
        document.told.emit(f"Kept {name}. The Options page compares it with the others.")

    suggested = NameRegister(names).claim("Reference" if pinned else f"Option {len(names) + 1}")
    title = "Pin this network" if pinned else "Keep as an option"
    ask_text(parent, title, "Name", suggested, keep, intro=_KEEP)


def _was_redesigned(document: Document) -> bool:
    opened, plan = document.opened_plan, document.plan
    return bool(opened.links and design_changes(fitted(opened, plan), Fitted(plan)))


def edit_option(parent: QWidget, document: Document, option: str) -> None:
    name = QLineEdit(option)
    cost = Quantity(f"{document.plan.option(option).other_cost:.12g}", parse_number, "nothing")

    def save() -> None:
        plan = edits.update_option(
            document.plan, option, name=name.text().strip(), other_cost=cost.value() or 0
        )
        document.edit(f"Edit the option {option}", plan)

    dialog = FormDialog(parent, "Edit the option", "Save", save)
    dialog.form.add("Name", name)
    currency = document.plan.upgrade_settings.currency
    dialog.form.add(
        f"Other cost ({currency})" if currency else "Other cost",
        cost,
        "What ports and kilometres leave out, such as a router or a lease.",
    )
    dialog.open()
