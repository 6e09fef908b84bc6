"""What each plant type asks of its tables: a module named after the type, with `problems(draft)`."""
