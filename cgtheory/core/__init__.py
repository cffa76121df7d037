"""The four classes, the records of a run, and the arithmetic that they share."""
