"""Finding the tables in sheets: which sheet is which table, where its header is, and how its cells are laid out."""
