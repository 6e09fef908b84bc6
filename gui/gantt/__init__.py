"""The Gantt chart: what it draws, how it paints, and what the mouse does on it."""
