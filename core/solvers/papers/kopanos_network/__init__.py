"""The models of Kopanos (thesis, chapter 9) for a state-task network: on a time grid, whole or a portion at a time."""
