"""Running notebooks: reproduce, sweep and their reports."""
