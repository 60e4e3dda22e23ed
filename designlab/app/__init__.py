"""The app put together: the views and lessons on one page, and the server that gives it out."""
