"""A described plot as a Bokeh figure, a Matplotlib figure, or the bytes of a file."""

import io
from typing import Any

import holoviews as hv
from bokeh.document import Document

from designlab.plots import style
from designlab.plots.still.frames import GROUP, PIXELS_AN_INCH

_DOTS_AN_INCH = {"png": 200, "svg": 300, "pdf": 300}  # in the last two, of images only
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_PAPER = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "designlab"}
# Bokeh's own template would also link a script of Panel's, which is not there to fetch.
_PAGE = """{% block resources %}
<style>body { padding: 16px; box-sizing: border-box }</style>
{% for script in scripts %}<script>{{ script }}</script>{% endfor %}
{% endblock %}"""
_USERS_OWN = r"^font\.(family|sans-serif|serif|monospace)$"


def bokeh_figure(plot: Any) -> Any:
    """In the app, only the server's thread may call this."""
    # In any other mode it ignores the document it is given, and takes some visitor's.
    return hv.renderer("bokeh").instance(mode="server").get_plot(plot, Document()).state


def _matplotlib_figure(plot: Any) -> Any:
    """On a figure that pyplot does not know, so that no window or backend is involved."""
    from matplotlib.figure import Figure

    plots = list(plot) if isinstance(plot, hv.Layout) else [plot]
    rows, columns = plot.shape if isinstance(plot, hv.Layout) else (1, 1)
    options = [one.opts.get(backend="matplotlib").kwargs for one in plots]
    inches = [own.get("fig_inches", (4, 4)) for own in options]
    widths = [max(width for width, _ in inches[k::columns]) for k in range(columns)]
    heights = [max(height for _, height in inches[k * columns :][:columns]) for k in range(rows)]
    figure = Figure((sum(widths), sum(heights)), layout="constrained")
    shares: dict[str, Any] = {"width_ratios": widths, "height_ratios": heights}
    grid = figure.add_gridspec(rows, columns, wspace=0.06, **shares)
    renderer = hv.renderer("matplotlib").instance()
    for place, one in enumerate(plots):
        axes = figure.add_subplot(grid[place])
        renderer.get_plot(one, fig=figure, axis=axes)
        axes.set_box_aspect(None)  # a chart fills its place
    figure.align_ylabels()
    return figure


def picture(plot: Any, kind: str, dots_an_inch: int | None = None) -> bytes:
    """PNG, SVG or PDF. Of the user's Matplotlib settings, only the fonts count."""
    import matplotlib.pyplot as plt

    fonts: dict[Any, Any] = dict(plt.rcParams.find_all(_USERS_OWN))
    file, dpi = io.BytesIO(), dots_an_inch or _DOTS_AN_INCH[kind]
    # HoloViews turns pyplot's interactive mode off, and `ioff` puts it back as it was.
    with plt.ioff(), plt.style.context(["default", fonts | _PAPER]):
        _matplotlib_figure(plot).savefig(file, format=kind, dpi=dpi, metadata=_UNDATED.get(kind))
    return file.getvalue()


def page(plot: Any) -> bytes:
    """HTML with its scripts inside."""
    from bokeh.embed import file_html
    from bokeh.resources import Resources

    scripts = {"scripts": Resources("inline", components=["bokeh"]).js_raw}
    look = {"template": _PAGE, "template_variables": scripts, "theme": style.theme("light")}
    return file_html(bokeh_figure(plot), None, "designlab", **look).encode()


def _in_a_plain_notebook(plot: Any) -> tuple[dict[str, Any], dict[str, Any]] | None:
    """Until `hv.extension` has loaded HoloViews' scripts, our plots show as pictures."""
    from base64 import b64encode

    from holoviews.plotting import Renderer

    plots = list(plot) if isinstance(plot, hv.Layout) else [plot]
    if Renderer.notebook_context or not any(one.group == GROUP for one in plots):
        return None
    data = picture(plot, "png", 2 * PIXELS_AN_INCH)  # sharp on a fine screen
    width = int.from_bytes(data[16:20]) // 2
    return {"image/png": b64encode(data).decode()}, {"image/png": {"width": width}}


def load_matplotlib() -> None:
    """After this, plots are described for both backends, and show in notebooks."""
    import holoviews.plotting.mpl  # noqa: F401

    for kind in (hv.Overlay, hv.Layout):
        hv.Store.set_display_hook("designlab", kind, _in_a_plain_notebook)
