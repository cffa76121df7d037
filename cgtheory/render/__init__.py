"""Results as terminal text, JSON, CSV, Markdown, LaTeX and plots. Nothing below prints."""
