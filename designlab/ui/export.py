"""Take the design away: as a file, as the call that rebuilds it, or as pictures."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from html import escape
from urllib.parse import urlencode, urlsplit

import panel as pn
import panel_material_ui as pmui

from designlab import limits
from designlab.design import Design, newest
from designlab.errors import DesignError, listed, size_words
from designlab.io import rebuild
from designlab.io.writing import FORMATS, preview
from designlab.ui import text
from designlab.ui.controls import FIELD, button
from designlab.ui.download import SAVE_BLOB, Download
from designlab.ui.script import Script
from designlab.ui.visitor import explain
from designlab.ui.workspace import Workspace

SAVE_PLOT = f"""{SAVE_BLOB}
const [name, kind] = values, file = `designlab-${{name}}.${{kind}}`
const view = [...Bokeh.index.all_views()].find((v) => v.model.name == name && v.export)
if (kind == "png") view.export("png", true).canvas.toBlob((blob) => save(blob, file))
else save(new Blob([view.export("svg").ctx.get_serialized_svg(true)]), file)
"""
_SELECT_ALL = "getSelection().selectAllChildren(this)"
_IN_LESSON = (
    "The pictures are the lesson's, but this design is the explorer's. For the lesson's design, "
    "press “Open in the explorer” first."
)


def _code(title: str, code: str) -> str:
    return f'<h3>{title}</h3><pre tabindex="0" onfocus="{_SELECT_ALL}">{escape(code)}</pre>'


class Export:
    def __init__(self, workspace: Workspace, save_plot: Script) -> None:
        self._save_plot = save_plot
        self._workspace = workspace
        formats = {f"{kind.title} ({suffix})": suffix for suffix, kind in FORMATS.items()}
        self._format = pmui.Select(label="Format", options=formats, **FIELD)
        self._unit = pmui.Select(
            label="Values", options={"Physical": False, "Unit cube": True}, **FIELD
        )
        self._new = pmui.Select(
            label="Runs", options={"All runs": False, "New runs only": True}, **FIELD
        )
        for choice in (self._format, self._unit, self._new):
            choice.param.watch(lambda _: self._describe(), "value")
        look = {"variant": "contained", "align": "center", "width": 130, "margin": (4, 10)}
        self._download = button("Download", self._write, icon="download", **look)
        self._transfer, self._busy = Download(self._show_progress), False
        self._notice = text.html_pane(visible=False)
        self._preview, self._recipes = text.html_pane(), text.html_pane()
        self._pictures = pn.FlexBox(margin=(0, 6))
        self._pictures_title = text.html_pane("<h3>Pictures of this view</h3>")
        self.layout = pn.Column(
            pn.Row(
                self._format, self._unit, self._new, self._download, sizing_mode="stretch_width"
            ),
            self._transfer.layout,
            self._notice,
            self._preview,
            self._recipes,
            self._pictures_title,
            self._pictures,
            sizing_mode="stretch_width",
            styles={"min-width": "min(720px, 80vw)"},
        )
        workspace.on("settled", self._describe)

    def _chosen(self) -> tuple[Design, str, bool]:
        workspace = self._workspace
        design = workspace.exported or workspace.design
        assert design is not None
        if (
            workspace.origin
            and not workspace.exported
            and design.constraints != workspace.constraints
        ):
            design = replace(design, constraints=workspace.constraints)
        part = newest(design) if self._new.visible and self._new.value else design
        return part, self._format.value, self._unit.visible and self._unit.value

    def _write(self) -> None:
        if self._busy:
            return
        design, suffix, unit = self._chosen()
        name = f"{'study' if suffix == '.json' else 'design'}{suffix}"
        self._busy, self._download.label, self._notice.visible = True, "Writing…", False
        write = partial(FORMATS[suffix].write, design, unit)
        self._workspace.visitor.compute(self, write, partial(self._send, name), self._failed)

    def _send(self, name: str, data: bytes) -> None:
        if len(data) > limits.APP.file_bytes:
            words = (
                f"{name} has {len(data) / 2**20:,.1f} MiB, and the app opens files of up to "
                f"{limits.APP.file_bytes >> 20} MiB. The library and the command line can read it."
            )
            self._notice.param.update(object=text.notice(words), visible=True)
        self._transfer.send(name, data)

    def _show_progress(self, share: float) -> None:
        self._busy = share < 1
        self._download.label = f"Sending {share:.0%}" if self._busy else "Download"

    def _failed(self, error: BaseException) -> None:
        self._show_progress(1)
        self._notice.param.update(object=text.notice(explain(error), "error"), visible=True)

    def prepare(self, plots: Mapping[str, str], in_lesson: bool) -> None:
        """Get ready to export. A running search stops, so that what is saved is what is shown."""
        self._workspace.stop()
        self._pictures_title.visible = bool(plots)
        self._pictures.objects = [
            button(f"{title} {kind.upper()}", partial(self._save_plot, name, kind))
            for title, name in plots.items()
            for kind in ("png", "svg")
        ]
        self._describe()
        if in_lesson:
            self._notice.param.update(object=text.notice(_IN_LESSON), visible=True)

    def _describe(self) -> None:
        whole, is_study = (
            self._workspace.exported or self._workspace.design,
            self._format.value == ".json",
        )
        self._download.disabled = whole is None
        if whole is None:
            return
        self._unit.visible = not whole.factors._is_default and not is_study
        self._new.visible = bool(whole.batches.min() < whole.batches.max()) and not is_study
        design, suffix, unit = self._chosen()
        self._notice.visible = False
        try:
            start = escape(preview(design, suffix, unit, rows=5))
            size = size_words(design.n, design.p)
            self._preview.object = f'<h3>{size}</h3><pre class="preview">{start}</pre>'
        except DesignError as error:
            self._preview.object, self._download.disabled = text.notice(str(error), "error"), True
        self._recipes.object = self._ways_to_rebuild()

    def _ways_to_rebuild(self) -> str:
        request, files = self._workspace.request, self._workspace.files
        if request is None or self._workspace.exported:
            return text.soft("To come back to this design, download it as a study file.")
        if missing := rebuild.needs_files(request):
            words = f"A link cannot carry the {listed(missing)}, but a study file does."
            words += " Download factors.csv under Factors." if "factors" in missing else ""
            link = f"<h3>Link</h3>{text.soft(words)}"
        else:
            query = urlencode(rebuild.url_keys(request))
            page = urlsplit(pn.state.location.href)._replace(query=query, fragment="")
            link = _code("Link", page.geturl())
        return (
            _code("Python", rebuild.python_call(request, files))
            + _code("Command line", rebuild.command_line(request, files))
            + link
            + text.soft("Each of these rebuilds the design on screen. Click one to select it.")
        )
