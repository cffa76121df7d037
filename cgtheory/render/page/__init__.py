"""Pages for the browser: a run that moves, and a report with pictures."""
