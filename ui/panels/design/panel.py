"""The panel: three pages, of which two share the choice of failures."""

from PySide6.QtWidgets import QTabBar

from planner.model.failure_kinds import CUTS
from planner.options.figures import FAILURES
from ui.panels.design.effect_page import EffectPage
from ui.panels.design.links_page import LinksPage
from ui.panels.design.options_page import OptionsPage
from ui.panels.kit import Panel
from ui.widgets import Choice, Form
from ui.workspace import Workspace

_KINDS = {
    FAILURES: "Any link or router",
    ",".join(CUTS): "Any link",
    f"{FAILURES},sites": "Any link, router or site",
}
_KINDS_TIP = (
    "One at a time. Risk groups and members of bundles are always tried, and saved scenarios "
    "are tried with the routers."
)


class DesignPanel(Panel):
    def __init__(self, window: Workspace) -> None:
        super().__init__(window, "Design", "")
        self.tabs = self.add(QTabBar())
        self.tabs.setAccessibleName("Design pages")
        self._scope = self.add(Form())
        kinds = self._scope.add("What fails", Choice(_KINDS), _KINDS_TIP)
        self.effect_page = self.add(EffectPage(self))
        self.options_page = self.add(OptionsPage(self, kinds))
        self.links_page = self.add(LinksPage(self, kinds))
        self._pages = self.effect_page, self.options_page, self.links_page
        for page in self._pages:
            self.tabs.addTab(page.title)
        for signal in (self.tabs.currentChanged, self.activated, self.deactivated):
            signal.connect(self._turn_page)
        for signal in (window.before_after.changed, kinds.activated):
            signal.connect(self._refresh_if_active)
        self.links_page.kept.connect(lambda: self.tabs.setCurrentIndex(1))

    def reset(self) -> None:
        for page in self._pages:
            page.clear()

    def refresh(self) -> None:
        page = self._pages[self.tabs.currentIndex()]
        page.follow()
        self.display(page.map_display())

    def _turn_page(self) -> None:
        current = self._pages[self.tabs.currentIndex()]
        self.question.setText(current.question)
        self._scope.setVisible(current is not self.effect_page)
        for page in sorted(self._pages, key=lambda page: page is current):
            page.set_current(page is current and self.is_active)
        self._refresh_if_active()
