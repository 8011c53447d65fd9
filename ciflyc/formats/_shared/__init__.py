"""What all readers and writers use, so that a mark, a name or a limit means one thing."""
