"""The saturate strategy: whole windows go to the e-graph, and no move is random."""
