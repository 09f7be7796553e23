"""The stages that a circuit goes through around the search, and their account."""
