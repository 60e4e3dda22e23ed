"""What the pictures share: a page's own code, one look, and small files."""

import contextlib
import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial import KDTree

from designlab.plots.style import BLUE, GREY, INK

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs/images"
# The modules with a `make(folder)`. Only `app` needs a browser.
PARTS = "walkthrough", "families", "topics", "architecture", "plots", "app"

_EXACT_COLOURS = 48
_STYLE: Any = {
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], INK["light"]),
}


def run_page(name: str) -> dict[str, Any]:
    """The variables that a page's Python samples leave, so that a picture shows what they made."""
    text = (ROOT / "docs" / name).read_text("utf-8")
    scope: dict[str, Any] = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        shutil.copytree(ROOT / "assets", "assets")
        for sample in re.findall(r"^```python\n(.*?)^```", text, re.S | re.M):
            exec(compile(sample, name, "exec"), scope)
    return scope


@contextlib.contextmanager
def panels(
    path: Path, count: int, size: tuple[float, float], dpi: int = 110, **shared: Any
) -> Iterator[Any]:
    """A row of axes, `size` inches in all, which is saved on leaving."""
    with mpl.rc_context(_STYLE):
        figure = Figure(figsize=size, layout="constrained")
        figure.get_layout_engine().set(wspace=0.06, w_pad=0.08, h_pad=0.08)
        yield figure.subplots(1, count, **shared)
        figure.savefig(path, dpi=dpi)


def unit_square(axes: Any, title: str, points: Any, colour: Any = BLUE, ticks: bool = True) -> None:
    """The runs in their first two factors, with a tick on the edge for each value."""
    x, y = points[:, 0], points[:, 1]
    axes.scatter(x, y, s=26, c=colour, linewidths=0, clip_on=False, zorder=3)
    axes.set(title=title, xlim=(0, 1), ylim=(0, 1), aspect=1, xlabel="x1", ylabel="x2")
    axes.spines[:].set_visible(True)
    axes.set_xticks(x if ticks else [0, 1], [] if ticks else ["0", "1"])
    axes.set_yticks(y if ticks else [0, 1], [] if ticks else ["0", "1"])
    axes.tick_params(color=GREY, length=5 if ticks else 3)


def narrow(path: Path, width: int) -> None:
    """Markdown shows a picture at its own size, so a large one would fill the screen."""
    with Image.open(path) as image:
        image.thumbnail((width, image.height), Image.Resampling.LANCZOS)
        image.save(path)


def shrink(path: Path) -> None:
    """Give a PNG a palette, which makes it about a third of the size."""
    with Image.open(path) as image:
        if image.mode == "P":
            return
        page = Image.new("RGBA", image.size, "white")
        page.alpha_composite(image.convert("RGBA"))
    with_palette(page)[0].save(path, optimize=True)


def with_palette(*images: Image.Image) -> list[Image.Image]:
    """The images in one palette, whose commonest colours are exact.

    Pillow's own palettes tint the backgrounds, differently in each frame of an animation.
    """
    pixels = np.stack([np.asarray(image.convert("RGB")) for image in images])
    packed = pixels.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32)
    codes, places, counts = np.unique(packed, return_inverse=True, return_counts=True)
    colours = (codes[:, None] >> [16, 8, 0] & 255).astype(np.uint8)
    others = Image.fromarray(colours[None]).quantize(255 - _EXACT_COLOURS).getpalette()
    palette = np.vstack(
        [colours[np.argsort(-counts)[:_EXACT_COLOURS]], np.reshape(others, (-1, 3))]
    )
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    frames = [Image.fromarray(frame) for frame in nearest[places].reshape(packed.shape)]
    for frame in frames:
        frame.putpalette(palette.astype(np.uint8).tobytes())
    return frames
