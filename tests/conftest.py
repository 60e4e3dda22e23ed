def pytest_collection_modifyitems(items):
    """Browser tests first. One worker then has them and their server, and the other the rest."""
    items.sort(key=lambda item: "browser" not in item.path.parts)
