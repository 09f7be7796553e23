"""Redoes the steps of a search in compiled code, as the check that every run makes of itself."""
