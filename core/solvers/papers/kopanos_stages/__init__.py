"""The precedence model of Kopanos for plants of stages, whole (`milp`) and order by order (`insertion`)."""
