"""Rule files, their encoding for egglog, saturation and extraction."""
