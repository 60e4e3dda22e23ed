from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

import designlab as dl
from designlab.ui.nets import _examine


def test_drawing_leaves_the_current_visitors_document_alone():
    theirs = Document()
    theme = theirs.theme
    with patch_curdoc(theirs):
        finding = _examine(dl.generate("sobol", n=4, p=2), 2, (0, 1), slice(0, 4), 2)
    assert finding.grids.name == "grids"
    assert theirs.theme is theme
    assert not theirs.session_destroyed_callbacks
