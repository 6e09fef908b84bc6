"""Charts other than the Gantt chart."""
