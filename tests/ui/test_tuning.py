import subprocess
import sys

COMPARE = """
import json, re
from bokeh.document import Document
import designlab as dl
from designlab.plots.convergence import Convergence
from designlab.plots.matrix import ScatterMatrix
from designlab.plots.scales import Axis
from designlab.ui.tuning import speed_up_bokeh

def document():
    design, doc = dl.generate("lhs", n=5, p=3, seed=1), Document()
    doc.theme = "dark_minimal"
    matrix = ScatterMatrix([Axis.of(design, k) for k in range(3)])
    matrix.show(design)
    doc.add_root(matrix.figure)
    doc.add_root(Convergence().heat)
    ids = {}
    text = json.dumps(doc.to_json(deferred=False)["roots"])
    return len(doc.models), re.sub(r'"p\\d+"', lambda m: str(ids.setdefault(m[0], len(ids))), text)

before = document()
speed_up_bokeh()
assert before[0] > 100 and document() == document() == before
"""


def test_the_shortcuts_leave_a_document_as_it_was():
    subprocess.run([sys.executable, "-c", COMPARE], check=True)
