"""Facts about a finished run: its working and its bounds."""
