"""The import assistant: how a file is read, for the planner to see and correct before anything changes."""
