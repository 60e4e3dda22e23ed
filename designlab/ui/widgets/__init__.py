"""HTML elements and native controls, as text."""
