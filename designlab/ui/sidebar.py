"""The controls that say which design to make. They come from the registry."""

import secrets
import textwrap
from collections.abc import Iterable, Mapping
from functools import partial
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from designlab.criteria.base import Criterion
from designlab.criteria.registry import all_criteria
from designlab.errors import DesignError
from designlab.io.files import TABLE_READERS
from designlab.methods.base import Method
from designlab.methods.registry import all_methods
from designlab.options import Option, Table
from designlab.run.request import ITERATIONS, RESTARTS, SEED, N, P
from designlab.ui import text
from designlab.ui.controls import FIELD, Control, button, upload_button
from designlab.ui.size_advice import SizeAdvice
from designlab.ui.snapshot import Upload
from designlab.ui.visitor import explain
from designlab.ui.workspace import Workspace

_NO_CRITERION = "none"
_ONE_RUN_ONLY = ("rounds", "stop_after", "seconds")  # keys that a link may carry


def _grouped(entries: Iterable[Method | Criterion]) -> dict[str, dict[str, str]]:
    groups: dict[str, dict[str, str]] = {}
    for entry in entries:
        groups.setdefault(entry.family, {})[entry.title] = entry.key
    return groups


def _fix_label(fix: Mapping[str, Any]) -> str:
    if set(fix) == {"method"}:
        return all_methods()[fix["method"]].title
    return ", ".join(f"{name} = {value}" for name, value in fix.items())


class Sidebar:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._syncing = False
        self._method = pmui.Select(
            label="Method", groups=_grouped(all_methods().values()), dropdown_height=560, **FIELD
        )
        self._criterion = pmui.Select(
            label="Criterion",
            groups=_grouped(all_criteria().values()),
            dropdown_height=560,
            **FIELD,
        )
        self._method.param.watch(lambda event: self._edit("method", event.new), "value")
        self._criterion.param.watch(lambda event: self._edit("criterion", event.new), "value")
        self._about_method, self._about_criterion = (
            text.html_pane(margin=(0, 12, 4, 12)) for _ in range(2)
        )
        self._controls: dict[Option, Control] = {
            o: Control(o, self._edit) for o in (N, P, ITERATIONS, SEED)
        }
        self._uploads: dict[Option, Any] = {}
        reroll = pmui.Button(
            label="Re-roll",
            icon="casino",
            size="small",
            align="center",
            variant="text",
            width=96,
            margin=(0, 6, 0, 0),
        )
        reroll.on_click(lambda _: self._edit("seed", str(secrets.randbelow(10**6))))
        self._seed_row = pn.Row(self._controls[SEED].widget, reroll, sizing_mode="stretch_width")
        self._options, self._advanced = (pn.Column(sizing_mode="stretch_width") for _ in range(2))
        self._more = pmui.Switch(label="More options", size="small", margin=(6, 14))
        self._more.param.watch(lambda _: self._sync(), "value")
        self._errors = {
            place: pn.Column(sizing_mode="stretch_width")
            for place in ("method", "size", "budget", "options")
        }
        self._study = text.html_pane()
        self._back = button("Back", workspace.go_back, icon="undo", margin=(0, 10, 10, 10))
        self.layout = pn.Column(
            self._study,
            self._back,
            self._method,
            self._about_method,
            self._errors["method"],
            pn.Row(self._controls[N].widget, self._controls[P].widget, sizing_mode="stretch_width"),
            self._errors["size"],
            self._criterion,
            self._about_criterion,
            self._controls[ITERATIONS].widget,
            self._seed_row,
            self._errors["budget"],
            self._options,
            self._more,
            self._advanced,
            self._errors["options"],
            SizeAdvice(workspace, self._apply).layout,
            sizing_mode="stretch_width",
            margin=(10, 0),
        )
        workspace.on("keys", self._sync)

    def _edit(self, name: str, value: str) -> None:
        if not self._syncing:
            self._apply({name: value})

    def _apply(self, changes: Mapping[str, Any]) -> None:
        """Change some keys, and drop those that no longer apply."""
        before = self._workspace.keys
        keys = {k: v for k, v in before.items() if k not in _ONE_RUN_ONLY}
        uploads = self._workspace.uploads
        if "method" in changes:
            search = all_methods()[changes["method"]].search
            kept, uploads = ["n", "p", "seed"], {}
            if (
                search
                and search.criterion
                and keys.get("criterion") in (search.only or all_criteria())
            ):
                kept += ["criterion", *all_criteria()[keys["criterion"]].settings]
            keys = {k: v for k, v in keys.items() if k in kept}
        for name, value in changes.items():
            keys[name] = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        if keys.get("criterion") == _NO_CRITERION:
            del keys["criterion"]
        applying = {"method", "n", "p", "seed", *(o.name for o in self._options_for(keys))}
        if self._criterion_for(keys):
            applying |= {"criterion", "iterations"}
        keys = {
            k: v
            for k, v in keys.items()
            if k in applying and (v not in ("", "None") or k in ("n", "p"))
        }
        keys.setdefault("seed", str(secrets.randbelow(10**6)))
        self._workspace.change(keys, uploads)

    @staticmethod
    def _criterion_for(keys: Mapping[str, str]) -> Criterion | None:
        search = all_methods()[keys["method"]].search
        return all_criteria().get(keys.get("criterion", search.criterion or "")) if search else None

    def _options_for(self, keys: Mapping[str, str]) -> list[Option]:
        """The options that matter for these keys."""
        method, criterion = all_methods()[keys["method"]], self._criterion_for(keys)
        values = self._values(method, keys)
        own = [o for o in method.options if o.when is None or values[o.when[0]] == o.when[1]]
        if criterion is None:
            return own
        return [*criterion.options, *own, *([RESTARTS] if method.random(values) else [])]

    @staticmethod
    def _values(method: Method, keys: Mapping[str, str]) -> dict[str, Any]:
        values = {}
        for option in method.options:
            try:
                values[option.name] = option.parse(keys[option.name])
            except (KeyError, DesignError):
                values[option.name] = option.default
        return values

    def _sync(self) -> None:
        self._syncing = True
        try:
            with pn.io.hold():
                self._show_study()
                self._show_keys()
                self._show_error()
        finally:
            self._syncing = False

    def _show_study(self) -> None:
        workspace = self._workspace
        words = f"Showing {workspace.origin}. A change below makes a new design."
        self._study.param.update(object=text.notice(words, "good"), visible=bool(workspace.origin))
        self._back.visible = bool(workspace.earlier)
        if workspace.earlier:
            origin, design = workspace.earlier[-1]
            name, *rest = textwrap.wrap(origin, 22) or [""]
            self._back.label = f"Back to {name}{'…' * bool(rest)} ({design.n:,} runs)"
        self._controls[P].widget.disabled = workspace.space is not None

    def _show_keys(self) -> None:
        workspace, keys = self._workspace, self._workspace.keys
        method, criterion = all_methods()[keys["method"]], self._criterion_for(keys)
        self._method.value = method.key
        self._about_method.object = text.soft(method.summary)
        self._criterion.visible = method.search is not None
        self._about_criterion.visible = self._controls[ITERATIONS].widget.visible = bool(criterion)
        if method.search is not None:
            allowed = _grouped(all_criteria()[key] for key in method.search.only or all_criteria())
            optional = {} if method.search.criterion else {"As built": {"No search": _NO_CRITERION}}
            self._criterion.param.update(
                groups=optional | allowed, value=criterion.key if criterion else _NO_CRITERION
            )
        if criterion is not None:
            self._about_criterion.object = text.soft(criterion.summary)
        self._seed_row.visible = method.random(self._values(method, keys))
        options = self._options_for(keys)
        wrong = workspace.error.field if workspace.error else None
        hidden = [o for o in options if o.advanced]
        self._more.visible = bool(hidden)
        if any(o.name == wrong for o in hidden):
            self._more.value = True
        shown = [o for o in options if self._more.value or not o.advanced or o.name in keys]
        for box, advanced in ((self._options, False), (self._advanced, True)):
            widgets = [self._widget(o) for o in shown if o.advanced == advanced]
            if box.objects != widgets:
                box.objects = widgets
        for option in (N, P, ITERATIONS, SEED, *shown):
            if isinstance(option, Table):
                self._show_upload(option)
            else:
                self._controls[option].show(keys.get(option.name), option.name == wrong)
        planned = workspace.planned
        if "iterations" not in keys and planned and planned.iterations and not wrong:
            label = f"Iterations (automatic: {planned.iterations:,})"
            self._controls[ITERATIONS].widget.label = label

    def _widget(self, option: Option) -> Any:
        if not isinstance(option, Table):
            if option not in self._controls:
                self._controls[option] = Control(option, self._edit)
            return self._controls[option].widget
        if option not in self._uploads:
            self._uploads[option] = pn.Column(
                upload_button(
                    option.title,
                    partial(self._read_upload, option),
                    description=option.help,
                    margin=(6, 10),
                ),
                pn.Row(
                    text.html_pane(align="center"),
                    button("Remove", partial(self._set_upload, option.name, None)),
                ),
                sizing_mode="stretch_width",
            )
        return self._uploads[option]

    def _show_upload(self, option: Table) -> None:
        upload, row = self._workspace.uploads.get(option.name), self._uploads[option][1]
        row.visible = upload is not None
        row[0].object = escape(upload.name) if upload else ""

    def _read_upload(self, option: Table, name: str, data: bytes) -> None:
        self._workspace.visitor.compute(
            "upload",
            lambda: Upload(name, TABLE_READERS[option.reader](data)),
            partial(self._set_upload, option.name),
            lambda error: self._workspace.refuse(
                DesignError(f"{name}: {explain(error)}", option.name)
            ),
        )

    def _set_upload(self, name: str, upload: Upload | None) -> None:
        others = {key: value for key, value in self._workspace.uploads.items() if key != name}
        self._workspace.uploads = others | ({name: upload} if upload else {})
        self._apply({})

    def _show_error(self) -> None:
        error = self._workspace.error
        places = {"n": "size", "p": "size", "method": "method", None: "method"}
        places["constraints"] = "size"
        places |= dict.fromkeys(("criterion", "iterations", "seed"), "budget")
        for place, box in self._errors.items():
            if error is not None and places.get(error.field, "options") == place:
                fixes = [button(_fix_label(fix), partial(self._apply, fix)) for fix in error.fixes]
                box.objects = [
                    text.html_pane(text.notice(str(error), "error")),
                    pn.FlexBox(*fixes, margin=(0, 6, 6, 6)),
                ]
            elif box.objects:
                box.objects = []
