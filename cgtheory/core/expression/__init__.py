"""Expression trees: what typed text is parsed into, and what a rule's own code is read as."""
