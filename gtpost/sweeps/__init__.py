"""The same checks at many points: faster, hotter, longer, of another alloy or design."""
