"""Shortcuts through Bokeh and Panel, whose bookkeeping is most of what a page costs the server.

They reach into internals, which is why both minor versions are pinned. A test checks that a
document is the same with and without them.
"""

import json
import logging
from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn
from bokeh.application.handlers.document_lifecycle import DocumentLifecycleHandler
from bokeh.core.has_props import HasProps, MetaHasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.wrappers import PropertyValueContainer
from bokeh.core.serialization import Serializer
from bokeh.model import util
from bokeh.settings import settings
from bokeh.util import callback_manager
from panel.custom import ReactiveESM
from panel.io.resources import Resources
from panel_material_ui.base import MaterialComponent

_IMMUTABLE = (type(None), bool, int, float, str)
_UNKNOWN = object()


def _is_immutable(value: Any) -> bool:
    if type(value) is tuple:
        return all(map(_is_immutable, value))
    return type(value) in _IMMUTABLE


def _remember_defaults() -> None:
    """Bokeh copies and validates a property's default each time that it is read."""
    get_default, is_unstable = (
        PropertyDescriptor._get_default,
        PropertyDescriptor.has_unstable_default,
    )
    defaults: dict[tuple[type, str], Any] = {}
    unstable: dict[tuple[type, str], bool] = {}

    def has_unstable_default(self: Any, model: Any) -> bool:
        key = type(model), self.name
        if key not in unstable:
            unstable[key] = is_unstable(self, model)
        return unstable[key]

    def default(self: Any, model: Any) -> Any:
        key = type(model), self.name
        if self.name in (model.themed_values() or ()):
            return get_default(self, model)
        value = defaults.get(key, _UNKNOWN)
        if value is _UNKNOWN:
            value = get_default(self, model)
            if _is_immutable(value) and not has_unstable_default(self, model):
                defaults[key] = value
        return value

    PropertyDescriptor.has_unstable_default = has_unstable_default
    PropertyDescriptor._get_default = default


def _skip_unset_properties() -> None:
    """Bokeh reads every property to find the few that were set, or that hold a model."""
    query = HasProps.query_properties_with_values
    visit = util.visit_value_and_its_immediate_references

    def query_held(self: Any, wanted: Callable[[Any], bool], **options: bool) -> Any:
        if options.get("include_defaults", True) or options.get("include_undefined"):
            return query(self, wanted, **options)
        made, themed = self._unstable_default_values, self.themed_values() or ()
        names = {*self._property_values, *made, *themed}
        result = {}
        for name in self.properties(_with_props=True):
            if name in names:
                value = self._property_values.get(name, made.get(name))
                untouched = name in made and isinstance(value, PropertyValueContainer)
                if (name in themed or not untouched) and wanted(descriptor := self.lookup(name)):
                    result[name] = descriptor.get_value(self)
        return result

    def visit_held(model: Any, visitor: Callable[[Any], None]) -> None:
        if not isinstance(model, HasProps):
            return visit(model, visitor)
        given, made = model._property_values, model._unstable_default_values
        for name in model.properties_with_refs():
            value = given[name] if name in given else made.get(name)
            if type(value) not in _IMMUTABLE and (not isinstance(value, list | dict) or value):
                visit(value, visitor)

    HasProps.query_properties_with_values = query_held
    util.visit_immediate_value_references = visit_held


def _remember_resources() -> None:
    """For each page, Panel asks every component class which files it needs."""
    list_files = Resources.extra_resources
    known: dict[object, list[str]] = {}

    def extra_resources(self: Any, files: list[str], kind: str) -> None:
        key = kind, self.mode, pn.state.rel_path, tuple(pn.state._extensions or ())
        if key not in known:
            found: list[str] = []
            list_files(self, found, kind)
            known[key] = found
        files.extend([file for file in known[key] if file not in files])

    Resources.extra_resources = extra_resources


def _remember_bundles() -> None:
    """For each widget, Panel looks on the disk for its bundle, and then waits to regain the GIL."""
    for lookup in (vars(ReactiveESM)["_bundle_path"], vars(MaterialComponent)["_bundle_css"]):
        lookup.f = cache(lookup.f)


def _remember_definitions() -> None:
    """Each page is sent the definition of every component class."""
    define = Serializer._encoders[MetaHasProps]
    known: dict[type, Any] = {}

    def definition(cls: Any, serializer: Any) -> Any:
        if cls in known:
            serializer.add_ref(cls, {"id": cls.__qualified_model__})
            return known[cls]
        result = define(cls, serializer)
        if "extends" not in result and '"id"' not in json.dumps(
            result.get("properties"), default=str
        ):
            known[cls] = result
        return result

    Serializer._encoders[MetaHasProps] = definition


def _with_class_parameters(method: Callable[..., Any]) -> Callable[..., Any]:
    """Just to read them, Panel has param copy each of a widget's sixty Parameter objects."""

    def reading(self: Any, *arguments: Any) -> Any:
        own, shared = self._param__private.params, type(self).param.objects(False)
        lent = shared.keys() - own.keys()
        own.update({name: shared[name] for name in lent})
        try:
            return method(self, *arguments)
        finally:
            for name in lent:
                del own[name]

    return reading


async def _end_session(handler: Any, context: Any) -> None:
    """Bokeh's own also collects garbage for each closed tab. Panel does that once for them all."""
    document = context._document
    callbacks, document.session_destroyed_callbacks = document.session_destroyed_callbacks, set()
    for callback in callbacks:
        try:
            callback(context)
        except Exception:
            logging.getLogger("designlab").exception("A session did not end cleanly")


@cache
def speed_up_bokeh() -> None:
    # These three only help someone who is writing an app.
    settings.perform_document_validation.set_value(False)
    settings.perform_error_diagnostics.set_value(False)
    callback_manager._check_callback = lambda *arguments, **keywords: None
    HasProps.themed_values = lambda model: model.__dict__.get("__themed_values__")
    DocumentLifecycleHandler.on_session_destroyed = _end_session
    _remember_resources()
    _remember_bundles()
    _remember_defaults()
    _remember_definitions()
    ReactiveESM._get_properties = _with_class_parameters(ReactiveESM._get_properties)
    ReactiveESM._get_children = _with_class_parameters(ReactiveESM._get_children)
    _skip_unset_properties()
