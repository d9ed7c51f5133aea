"""Reporting: figure style, saved outputs, claims, the gallery and the HTML report."""
