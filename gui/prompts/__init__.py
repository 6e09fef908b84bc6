"""The parts that any view may ask or tell with: messages, file choosers, and forms with their fields."""
