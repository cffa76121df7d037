"""A run as a worked solution: each step as it would go on a blackboard."""
