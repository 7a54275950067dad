"""The dashboards: one frame, which each method fills from its own `board` module."""
