"""A plant as the engine sees it, whatever its type: jobs, tasks and modes, demands and recipes, and weights."""
