"""The graph objects of other libraries. None of those libraries is imported to read them."""
