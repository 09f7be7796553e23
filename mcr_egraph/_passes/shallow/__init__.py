"""The search for few T layers or a low T-depth: the moves of the walk and of TODD, under another judge."""
