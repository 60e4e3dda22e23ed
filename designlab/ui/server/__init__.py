"""The server's side of a page: its messages, its jobs, and the visitors' turns and memory."""
