"""Restoring the norm (section 9): causes, the cheapest reinforcement, firm capacity and ELCC."""
