"""The decoder, and the formulas held against it. The decoder imports no formula."""
