"""Nine lessons for a course. Each is one screen, with a link of its own."""
