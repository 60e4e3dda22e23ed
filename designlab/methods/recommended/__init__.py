"""The method that chooses for the user."""
