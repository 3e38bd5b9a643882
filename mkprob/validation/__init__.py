"""The decoder, and checks of the formulas against it. The decoder imports no formula."""
