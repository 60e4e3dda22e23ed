"""What can be said about a design."""
