"""Strategies: finding windows and choosing among their rewrites."""
