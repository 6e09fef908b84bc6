"""The compiled local search. A plan is a list of items; placing them one by one, each as early as it can go, times it."""
