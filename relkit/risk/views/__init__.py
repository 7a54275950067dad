"""Charts and tables of a risk result."""
