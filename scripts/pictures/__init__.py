"""The pictures of the manual: `make pictures` draws them into docs/images."""
