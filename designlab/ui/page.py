"""The page: a sidebar, a row of views, and the address bar."""

from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from designlab.errors import unknown
from designlab.io.rebuild import url_keys
from designlab.ui.export import SAVE_PLOT, Export
from designlab.ui.keepsake import Keepsake
from designlab.ui.script import Script
from designlab.ui.sections import build_view
from designlab.ui.sidebar import Sidebar
from designlab.ui.view import View
from designlab.ui.visitor import Visitor
from designlab.ui.workspace import Workspace

# The URL's `view`, which is also the module's name, and the class and tab that go with it.
VIEWS = {
    "explore": "Explore",
    "factors": "Factors",
    "runs": "Runs",
    "pairs": "Pairs",
    "nets": "Nets",
    "compare": "Compare",
    "lessons": "Lessons",
}
_NOT_DESIGN_KEYS = ("view", "tool", "lesson", "theme", "fbclid", "gclid")
_LOST = "The connection was lost. This page comes back by itself when the server answers."
_BRAND = "#0b6aa8"
_MENDS = "".join(
    Path(__file__).with_name(name).read_text("utf-8")
    for name in ("tables.js", "keyboard.js", "layout.js", "widgets.js")
)
_FOCUS_RING = {"&.Mui-focusVisible": {"outline": "2px solid #e69f00", "outlineOffset": "-2px"}}
_THEME = {
    "palette": {"primary": {"main": _BRAND}},
    "typography": {"fontSize": 13},
    "components": {"MuiButtonBase": {"styleOverrides": {"root": _FOCUS_RING}}},
}
_DARK_THEME = {
    **_THEME,
    "palette": {"primary": {"main": "#4aa3df"}, "default": {"main": "#b0b6be", "dark": "#8a9099"}},
}
# Panel's own URL sync adds a history entry for each edit.
_SET_ADDRESS = """
const keys = new URLSearchParams(values[0])
const theme = new URLSearchParams(location.search).get("theme")
if (theme) keys.set("theme", theme)
history.replaceState(null, "", `?${keys}`)
"""


def _url_arguments() -> dict[str, str]:
    arguments = pn.state.session_args
    return {
        name: values[-1].decode(errors="replace") for name, values in arguments.items() if values
    }


class Page:
    def __init__(self) -> None:
        arguments = _url_arguments()
        self._workspace = workspace = Workspace(Visitor(), arguments)
        design_keys = {
            name: value
            for name, value in arguments.items()
            if name not in _NOT_DESIGN_KEYS
            and not name.startswith(("utm_", "bokeh-"))
            and arguments.get("view") != "lessons"  # there, the keys are the lesson's controls
        }
        self._keepsake = Keepsake(workspace, design_keys)
        self._sidebar = Sidebar(workspace)
        self._views: dict[str, View] = {}
        self._export: Export | None = None
        self._address = Script(_SET_ADDRESS)
        self._save_plot = Script(SAVE_PLOT)
        mend_widgets = Script(_MENDS)
        workspace.visitor.when_loaded(mend_widgets)
        self._main = pn.Column(sizing_mode="stretch_width")
        self._dialog = pmui.Dialog(
            title="Export", show_close_button=True, close_on_click=True, width_option="md", margin=0
        )
        wanted = arguments.get("view", "explore")
        self._tabs = pmui.TabMenu(
            items=[{"label": label} for label in VIEWS.values()],
            active=list(VIEWS).index(wanted) if wanted in VIEWS else 0,
            margin=(0, 24),
            align="center",
            sx={"& .MuiTab-root": {"color": "#ffffffd0"}, "& .Mui-selected": {"color": "#fff"}},
        )
        self._tabs.param.watch(lambda _: self._open_view(), "active")
        export = pmui.Button(
            label="Export",
            icon="download",
            variant="outlined",
            align="center",
            on_click=lambda _: workspace.export(),
        )
        self.layout = pmui.Page(
            title="designlab",
            header=[pn.Row(self._tabs, pn.HSpacer(), export, sizing_mode="stretch_width")],
            sidebar=[self._sidebar.layout],
            sidebar_width=300,
            main=[
                self._main,
                self._dialog,
                self._address.layout,
                self._save_plot.layout,
                self._keepsake.layout,
                mend_widgets.layout,
            ],
            theme_config={"light": _THEME, "dark": _DARK_THEME},
            busy_indicator=None,
            sx={
                "& .MuiAppBar-root": {"backgroundColor": _BRAND, "backgroundImage": "none"},
                "& .MuiAppBar-root .MuiIconButton-root": {"color": "#fff"},
            },
        )
        with edit_readonly(self.layout):
            self.layout.busy = False  # else every visitor's clicks are sent to every page
        self._open_view()
        workspace.on("settled", self._show_address)
        workspace.on("export", self._open_export)
        workspace.on("address", self._show_address)
        workspace.on("explore", lambda: self._tabs.param.update(active=0))
        workspace.open_link(design_keys)
        if wanted not in VIEWS:
            workspace.refuse(unknown("view", wanted, VIEWS))

    @property
    def _view_key(self) -> str:
        active = self._tabs.active
        return list(VIEWS)[(active[0] if isinstance(active, tuple) else active) or 0]

    def _open_view(self) -> None:
        key = self._view_key
        with pn.io.hold():
            if key not in self._views:
                self._views[key] = build_view(f"{key}.{VIEWS[key]}", self._workspace)
                self._main.append(self._views[key].layout)
            for name, view in self._views.items():
                view.open(name == key)
            if self._sidebar.layout.visible != (wanted := self._views[key].uses_sidebar):
                self._sidebar.layout.visible = self.layout.sidebar_open = wanted
            self._show_address()

    def _show_address(self) -> None:
        request, view = self._workspace.request, self._views[self._view_key]
        if self._workspace.design is not None or not view.uses_sidebar:
            keys = url_keys(request) if request and view.uses_sidebar else {}
            self._address(urlencode({"view": self._view_key, **view.address(), **keys}))
            self._keepsake.note_address(keys)

    def _open_export(self) -> None:
        if self._export is None:
            self._export = Export(self._workspace, self._save_plot)
            self._dialog.objects = [self._export.layout]
        view = self._views[self._view_key]
        self._export.prepare(view.figures(), in_lesson=not view.uses_sidebar)
        self._dialog.open = True


def create_page() -> Any:
    """A new visitor's page."""
    pn.extension(
        "tabulator", respect_explicit_sizing=True, notifications=True, disconnect_notification=_LOST
    )
    return Page().layout
