"""The walk: rewrites small windows by the declared rules, as the e-graph derives them."""
