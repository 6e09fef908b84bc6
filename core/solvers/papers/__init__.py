"""Each paper's method, under its authors' names. A method keeps to its paper, and refuses other rules by name."""
