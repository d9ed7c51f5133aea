"""The physics: pure functions and frozen dataclasses on numpy and scipy. No files, no plots."""
