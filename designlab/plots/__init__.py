"""Data in, HoloViews or Bokeh out. Nothing here needs a server."""
