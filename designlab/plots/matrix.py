"""The live scatter matrix: one Bokeh figure, tiled, over one data source.

A grid of separate figures takes about ten times longer to build and to redraw.
"""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.core.properties import field
from bokeh.models import (
    BoxSelectTool,
    CDSView,
    ColumnDataSource,
    GlyphRenderer,
    HoverTool,
    Image,
    IndexFilter,
    LassoSelectTool,
    LinearAxis,
    LinearColorMapper,
    Quad,
    Range1d,
    Scatter,
    Segment,
)
from bokeh.plotting import figure
from bokeh.transform import dodge, linear_cmap

from designlab.arrays import Bools, Floats
from designlab.design import Design
from designlab.plots import style
from designlab.plots.colouring import Colouring
from designlab.plots.scales import Axis, label_ticks
from designlab.plots.tiling import DENSITY, Marks, Tiling

_ALL_COLUMNS_UP_TO = 20_000  # values; a larger design sends only the factors shown
_DENSITY = [f"{style.BLUE}{alpha:02x}" for alpha in DENSITY]
_RING = {"fill_color": None, "line_color": style.VERMILION, "line_width": 1.8}
_SIDES = ("left", "bottom", "right", "top")


def _mark(axis: Any, marks: Marks) -> None:
    label_ticks(axis, marks.words)
    axis.update(
        visible=marks.visible,
        major_label_orientation="vertical" if marks.turned else "horizontal",
        axis_line_color=None,
        major_tick_line_color=None,
        major_tick_out=0,
        major_tick_in=0,
        major_label_standoff=2,
    )


class ScatterMatrix:
    def __init__(self, axes: Sequence[Axis], side: int = 600) -> None:
        """`side` is about how many pixels wide the figure will be."""
        self.axes, self.tiling = tuple(axes), Tiling(axes, side)
        columns = ["run", "colour", "size", "alpha", "result", *(axis.column for axis in self.axes)]
        self.source = ColumnDataSource({name: [] for name in columns}, name="design")
        self._bars = ColumnDataSource({side: [] for side in _SIDES})
        self._pair = ColumnDataSource({"x": [], "y": [], "size": []}, name="closest")
        self._lines = ColumnDataSource(
            {"x0": [], "y0": [], "x1": [], "y1": [], "alpha": [], "width": []}, name="cells"
        )
        self._shading = ColumnDataSource({"image": [], "x": [], "y": []}, name="infeasible")
        self._pixels = ColumnDataSource({"image": []}, name="pixels")
        self._marked, self._has_markers = CDSView(filter=IndexFilter()), False
        self._positions = np.empty((0, len(axes)))
        self._drawn_lines: object = None
        self.figure = self._build()

    def _build(self) -> Any:
        ends = (-0.04, self.tiling.extent + 0.04)
        plot = figure(
            name="matrix",
            tags=[self.source],  # so that it is in the document while no marker draws it
            x_range=Range1d(*ends, bounds="auto"),
            y_range=Range1d(*ends, bounds="auto"),
            tools="box_zoom,reset",
            toolbar_location="right",
            sizing_mode="stretch_both",
            outline_line_color=None,
            min_border=4,
        )
        plot.grid.visible = False
        sides = dict(zip(_SIDES, self.tiling.panels().T.copy(), strict=True))
        tint = LinearColorMapper(palette=["#00000000", f"{style.VERMILION}38"], low=0, high=1)
        density = LinearColorMapper(palette=_DENSITY, low=-0.5, high=len(_DENSITY) - 0.5)
        grey, whole = {"fill_color": style.GREY, "line_color": style.GREY}, self.tiling.extent
        # Glyphs are added one by one: the figure's own methods make three models of each.
        for source, glyph in (
            (ColumnDataSource(sides), Quad(fill_alpha=0.06, line_alpha=0.45, **grey)),
            (self._shading, Image(dw=1, dh=1, color_mapper=tint)),
            (self._bars, Quad(fill_color=style.BLUE, fill_alpha=0.3, line_color=None)),
            (self._lines, Segment(line_color=style.GREY, line_alpha="alpha", line_width="width")),
            (self._pixels, Image(x=0, y=0, dw=whole, dh=whole, color_mapper=density)),
            (self._pair, Scatter(size="size", **_RING)),
        ):
            plot.add_glyph(source, glyph)
        style.plain_toolbar(plot)
        for values, side in ((plot.xaxis[0], "below"), (plot.yaxis[0], "left")):
            _mark(values, self.tiling.values(side == "below", [a.ticks for a in self.axes]))
            _mark(names := LinearAxis(), self.tiling.names(side == "below"))
            plot.add_layout(names, side)
        return plot

    def _add_markers(self) -> None:
        """They are most of the figure's cost, so they wait until a design needs them."""
        plot, points = self.figure, self._scatters()
        plot.renderers = [*plot.renderers[:-1], *points, plot.renderers[-1]]
        printed = {
            f"@value{a.index + 1}": "printf" for a in self.axes if not a.factor.is_categorical
        }
        select = BoxSelectTool(renderers=points)
        plot.add_tools(
            select,
            LassoSelectTool(renderers=points),
            HoverTool(renderers=points, tooltips=self._tooltip(), formatters=printed, limit=3),
        )
        if plot.toolbar.active_drag == "auto":
            plot.toolbar.active_drag = select
        self._has_markers = True

    def _scatters(self) -> list[Any]:
        """A renderer for each tile. They share what they can, since models are costly."""
        colours = linear_cmap("colour", style.COLOURS, -0.5, len(style.COLOURS) - 0.5)
        look = {"size": field("size"), "fill_color": colours, "fill_alpha": field("alpha")}
        corners, view = [self.tiling.corner(i, i) for i in range(len(self.axes))], self._marked
        xs = [dodge(axis.column, x) for axis, (x, _) in zip(self.axes, corners, strict=True)]
        ys = [dodge(axis.column, y) for axis, (_, y) in zip(self.axes, corners, strict=True)]
        places = [(xs[column], ys[row]) for row, column in self.tiling.tiles] or [(xs[0], 0.88)]
        return [
            GlyphRenderer(
                data_source=self.source, view=view, glyph=Scatter(x=x, y=y, line_color=None, **look)
            )
            for x, y in places
        ]

    def _tooltip(self) -> str:
        def value(axis: Axis) -> str:
            if not axis.ends:
                return f"@{axis.column}{{0.0000}}"
            return f"@value{axis.index + 1}" + "{%.10g}" * (not axis.factor.is_categorical)

        rows = "".join(f"<div>{style.inert(axis.name)} = {value(axis)}</div>" for axis in self.axes)
        return f"<b>Run @run{{0}}</b> @result{rows}"

    def show(
        self, design: Design, colouring: Colouring, first: int | None = None, live: bool = False
    ) -> None:
        """Draw a design. Runs after the `first` so many fade; `live` ones are left to `frame`."""
        first = design.n if first is None else min(first, design.n)
        self._positions = self.tiling.positions(design)
        self._show_histograms(self._positions[:first])
        marked = self.tiling.has_markers(design.n) and not live
        images = [] if marked or live else [self._image(self._positions[:first])]
        if images or self._pixels.data["image"]:
            self._pixels.data = {"image": images}
        if marked and not self._has_markers:
            self._add_markers()
        self._marked.filter.indices = None if marked else []
        if not live or design.points.size < _ALL_COLUMNS_UP_TO:
            self._show_runs(design, colouring, first)

    def frame(self, design: Design, colouring: Colouring, ringed: Sequence[int]) -> dict[str, Any]:
        """One frame of a search as plain data, for a canvas over the figure.

        Bokeh takes ten times as long to draw it. A run is a byte for each axis, and its colour.
        """
        positions = self.tiling.positions(design)
        runs = np.column_stack([np.round(255 * positions), colouring.colours]).astype(np.uint8)
        return {
            "runs": b64encode(runs.tobytes()).decode(),
            "axes": len(self.axes),
            "tiles": [
                [column, row, *self.tiling.corner(row, column)] for row, column in self.tiling.tiles
            ],
            "size": self.tiling.marker_size(design.n),
            "colours": style.COLOURS,
            "ring": [style.VERMILION, *ringed],
        }

    def _image(self, positions: Floats) -> Any:
        return self.tiling.density(positions, int(1.5 * self.tiling.side)).astype(np.uint8)

    def _show_runs(self, design: Design, colouring: Colouring, first: int) -> None:
        n, p = design.points.shape
        small = n * p <= _ALL_COLUMNS_UP_TO
        kind = np.float64 if small else np.float32
        columns: dict[str, Any] = {
            f"x{k + 1}": design.points[:, k].copy() for k in range(p) if small
        }
        for axis, positions in zip(self.axes, self._positions.T, strict=True):
            columns[axis.column] = positions.astype(kind)
            if axis.ends:
                values = design.table.values[:, axis.index]
                cells = axis.factor.cells(values) if axis.factor.is_categorical else values.copy()
                columns[f"value{axis.index + 1}"] = cells
        self.source.data = {
            "run": design.runs.astype(float),
            "colour": colouring.colours,
            "result": colouring.remarks or [""] * n,
            "size": np.full(n, self.tiling.marker_size(n), np.float32),
            "alpha": np.where(np.arange(n) < first, 0.85, 0.07).astype(np.float32),
            **columns,
        }

    def ring(self, rows: Sequence[int]) -> None:
        """Circle the runs in these rows of the design, in every panel."""
        size = self.tiling.marker_size(len(self._positions))
        x, y = self.tiling.placed(self._positions[list(rows)]).T.copy()
        if len(x) or len(self._pair.data["x"]):
            self._pair.data = {
                "x": x,
                "y": y,
                "size": np.full(len(x), size + (6 if size > 3 else 4)),
            }

    def shade(self, areas: Mapping[tuple[int, int], Bools]) -> None:
        """Tint these images over the panels at their (row, column)."""
        tiles = [tile for tile in self.tiling.tiles if tile in areas]
        x, y = np.reshape([self.tiling.corner(*tile) for tile in tiles], (-1, 2)).T.copy()
        images = [np.ascontiguousarray(areas[tile], np.uint8) for tile in tiles]
        self._shading.data = {"image": images, "x": x, "y": y}

    def _show_histograms(self, positions: Floats) -> None:
        bars = dict(zip(_SIDES, self.tiling.bars(positions).T.copy(), strict=True))
        if not all(np.array_equal(bars[side], self._bars.data[side]) for side in bars):
            self._bars.data = bars

    def show_cells(self, fine: int | None, coarse: Sequence[int] | None = None) -> None:
        """Rule each panel into `fine` Latin cells a side, and into each factor's `coarse` cells."""
        if self._drawn_lines == (fine, coarse):
            return
        self._drawn_lines, lines = (fine, coarse), []
        if fine:
            lines += [(*ends, 0.3, 0.6) for ends in self.tiling.rules([fine] * len(self.axes))]
        if coarse:
            cells = [coarse[axis.index] for axis in self.axes]
            lines += [(*ends, 0.8, 1.0) for ends in self.tiling.rules(cells)]
        columns = np.reshape(lines, (-1, 6)).T.astype(np.float32, order="C")
        self._lines.data = dict(
            zip(("x0", "y0", "x1", "y1", "alpha", "width"), columns, strict=True)
        )
