"""The 34 formulas of Order No. 123, as pure functions over arrays. Money is in roubles without VAT."""
