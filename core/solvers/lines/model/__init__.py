"""The MILPs: the thesis's model, which restricts the plant and gives plans, and a relaxation, which gives bounds."""
