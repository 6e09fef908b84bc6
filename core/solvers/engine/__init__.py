"""The search engine. It takes a problem, and is blind to plant types."""
