"""What a claim means, and which runs it is about."""
