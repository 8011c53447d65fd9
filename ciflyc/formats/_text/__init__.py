"""Text formats, one to a module. Each has `read(text)`, and some have `write(graph)`."""
