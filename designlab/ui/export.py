"""Take the design away: as a file, as the call that rebuilds it, or as pictures."""

import io
from collections.abc import Mapping
from functools import partial
from html import escape
from urllib.parse import urlencode, urlsplit

import panel as pn
import panel_material_ui as pmui

from designlab.io import delimited, rebuild
from designlab.ui import text
from designlab.ui.controls import BUTTON, button
from designlab.ui.script import Script
from designlab.ui.workspace import Workspace

SAVE_PLOT = """
const [name, kind] = values
const view = [...Bokeh.index.all_views()].find((v) => v.model.name == name && v.export)
const save = (blob) => {
  const link = document.createElement("a")
  link.href = URL.createObjectURL(blob)
  link.download = `designlab-${name}.${kind}`
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}
if (kind == "png") view.export("png", true).canvas.toBlob(save)
else save(new Blob([view.export("svg").ctx.get_serialized_svg(true)], {type: "image/svg+xml"}))
"""


def _code(title: str, code: str) -> str:
    return f"<h3>{title}</h3><pre>{escape(code)}</pre>"


class Export:
    def __init__(self, workspace: Workspace, save_plot: Script) -> None:
        self._save_plot = save_plot
        self._workspace = workspace
        self._download = pmui.FileDownload(
            label="Download CSV",
            filename="design.csv",
            callback=self._file,
            **{**BUTTON, "variant": "contained", "margin": (4, 10)},
        )
        self._summary, self._recipes = text.html_pane(align="center"), text.html_pane()
        self._pictures = pn.FlexBox(margin=(0, 6))
        self.layout = pn.Column(
            pn.Row(self._download, self._summary, sizing_mode="stretch_width"),
            self._recipes,
            text.html_pane("<h3>Pictures of this view</h3>"),
            self._pictures,
            sizing_mode="stretch_width",
        )
        workspace.on("settled", self._describe)

    def _file(self) -> io.BytesIO:
        design = self._workspace.design
        return io.BytesIO(delimited.write(design) if design else b"")

    def prepare(self, plots: Mapping[str, str]) -> None:
        """Get ready to export. A running search stops, so that what is saved is what is shown."""
        self._workspace.stop()
        self._pictures.objects = [
            button(f"{title} {kind.upper()}", partial(self._save_plot, name, kind))
            for title, name in plots.items()
            for kind in ("png", "svg")
        ]
        self._describe()

    def _describe(self) -> None:
        workspace = self._workspace
        design, request = workspace.design, workspace.request
        self._download.disabled = design is None
        if design is None or request is None:
            return
        self._summary.object = f"{design.n:,} runs of {design.p:,} factors"
        if missing := rebuild.needs_files(request):
            link = (
                f"<h3>Link</h3>{text.soft(f'A link cannot carry a file ({missing[0].lower()}).')}"
            )
        else:
            page = urlsplit(pn.state.location.href)._replace(
                query=urlencode(rebuild.url_keys(request)), fragment=""
            )
            link = _code("Link", page.geturl())
        self._recipes.object = (
            _code("Python", rebuild.python_call(request, workspace.files))
            + _code("Command line", rebuild.command_line(request, workspace.files))
            + link
            + text.soft("Each of these rebuilds the design on screen. Click one to select it.")
        )
