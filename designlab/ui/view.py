"""What the page's views have in common."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

import panel as pn

from designlab.ui import text
from designlab.ui.visitor import explain
from designlab.ui.workspace import Workspace


class View:
    """A screen. It is built when first opened, and drawn only while it is open."""

    plots: ClassVar[dict[str, str]] = {}  # the title and Bokeh name of each figure to export
    uses_sidebar: ClassVar[bool] = True

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.is_open = self._quiet = False
        self.trouble = text.html_pane(visible=False)
        self.layout = pn.Column(self.trouble, *self.build(), sizing_mode="stretch_width")
        workspace.on("settled", self.guarded(self.refresh))

    def build(self) -> list[Any]:
        raise NotImplementedError

    def refresh(self) -> None:
        """Draw the workspace's design."""

    def address(self) -> dict[str, str]:
        """The view's own URL keys."""
        return {}

    def figures(self) -> Mapping[str, str]:
        return self.plots

    def open(self, is_open: bool) -> None:
        self.is_open = self.layout.visible = is_open
        self.guarded(self.refresh)()

    def guarded(self, action: Callable[..., None]) -> Callable[..., None]:
        """The action, skipped while the view is closed, and with any error kept to this view."""

        def act(*arguments: Any) -> None:
            if self.is_open:
                try:
                    action(*arguments)
                except Exception as error:
                    self.fail(error)

        return act

    def watch(self, action: Callable[[], None], *widgets: Any) -> None:
        """Call `action` when the visitor changes one of these widgets."""

        def changed(_: Any) -> None:
            if not self._quiet:
                self.guarded(action)()

        for widget in widgets:
            widget.param.watch(changed, "value")

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Set widgets without it counting as the visitor's doing."""
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

    def fail(self, error: BaseException) -> None:
        self.trouble.param.update(object=text.notice(explain(error), "error"), visible=True)

    def compute(self, name: str, function: Callable[[], Any], show: Callable[[Any], None]) -> None:
        """Run `function` on the worker, and then `show` its result."""

        def shown(result: Any) -> None:
            self.trouble.visible = False
            show(result)

        self.workspace.visitor.compute((self, name), function, self.guarded(shown), self.fail)
