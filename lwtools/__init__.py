"""Delay margins of consensus networks."""
