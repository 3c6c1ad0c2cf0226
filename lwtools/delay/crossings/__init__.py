"""The search for roots on the imaginary axis, and its proof."""
