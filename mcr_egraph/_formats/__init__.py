"""Readers, writers and SDK adapters."""
