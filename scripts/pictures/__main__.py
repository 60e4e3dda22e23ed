"""Draw the manual's pictures: `python -m scripts.pictures [PART ...]`, or `make pictures`."""

import importlib
import sys

from scripts.pictures.common import IMAGES, PARTS, shrink


def main() -> None:
    parts = sys.argv[1:] or PARTS
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"No part is called {unknown.pop()}. The parts are {', '.join(PARTS)}.")
    for part in parts:
        print(part, flush=True)
        importlib.import_module(f"scripts.pictures.{part}").make(IMAGES)
    for path in IMAGES.glob("*.png"):
        shrink(path)


if __name__ == "__main__":
    main()
