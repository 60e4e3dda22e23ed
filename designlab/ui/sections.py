"""A view made of other views, one of which is open. Each is built when it is first opened."""

import importlib
from collections.abc import Mapping
from typing import Any, ClassVar

import panel as pn

from designlab.errors import unknown
from designlab.ui import text
from designlab.ui.view import View
from designlab.ui.visitor import explain
from designlab.ui.workspace import Workspace


class _Broken(View):
    def build(self) -> list[Any]:
        return []


def build_view(path: str, workspace: Workspace) -> View:
    """The view at a path under `ui`, such as "pairs.Pairs". If it fails, a view that says so."""
    module, _, name = path.rpartition(".")
    try:
        view: View = getattr(importlib.import_module(f"designlab.ui.{module}"), name)(workspace)
    except Exception as error:
        view = _Broken(workspace)
        view.fail(error)
    return view


class Sections(View):
    """Subclasses give the URL's `key`, and for each of its values a title and a path."""

    key: ClassVar[str]
    sections: ClassVar[Mapping[str, tuple[str, str]]]

    def build(self) -> list[Any]:
        self._built: dict[str, View] = {}
        self._body = pn.Column(sizing_mode="stretch_width")
        self.chosen = self.workspace.arguments.get(self.key, next(iter(self.sections)))
        self._note = text.html_pane(visible=self.chosen not in self.sections)
        if self.chosen not in self.sections:
            refusal = explain(unknown(self.key, self.chosen, self.sections))
            self._note.object, self.chosen = (
                text.notice(refusal, "error"),
                next(iter(self.sections)),
            )
        return self.arrange(pn.Column(self._note, self._body, sizing_mode="stretch_width"))

    def arrange(self, body: Any) -> list[Any]:
        """The body, with a menu that calls `choose`."""
        raise NotImplementedError

    def choose(self, section: str) -> None:
        self.chosen, self._note.visible = section, False
        with pn.io.hold():
            self.open(self.is_open)
        self.workspace.tell("address")

    def open(self, is_open: bool) -> None:
        super().open(is_open)
        if is_open and self.chosen not in self._built:
            self._built[self.chosen] = build_view(self.sections[self.chosen][1], self.workspace)
            self._body.append(self._built[self.chosen].layout)
        for section, view in self._built.items():
            view.open(is_open and section == self.chosen)

    def address(self) -> dict[str, str]:
        return {self.key: self.chosen}

    def figures(self) -> Mapping[str, str]:
        return self._built[self.chosen].figures()
