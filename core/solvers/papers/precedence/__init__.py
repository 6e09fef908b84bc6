"""What Kopanos's models in continuous time share: tasks choose a unit, and any two on one unit have an order.

Equations are numbered as in his thesis, chapter 5 for tanks and chapter 8 for stages.
"""
