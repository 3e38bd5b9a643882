"""The ways to turn one decoding problem into another at a known price. They serve every estimate."""
