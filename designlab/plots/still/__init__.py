"""Each still plot, described once in HoloViews: for Bokeh on screen and Matplotlib in files."""
