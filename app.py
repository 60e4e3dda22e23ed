"""The app for `panel serve app.py`."""

from designlab.ui.page import create_page
from designlab.ui.server import prepare

prepare()
create_page().servable()
