"""The app for `panel serve app.py`."""

from designlab.app.page import create_page
from designlab.app.serving import prepare

prepare()
create_page().servable()
