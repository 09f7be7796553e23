"""Plans where the majority rule is applied: the sets, their triples, and the new axes."""
