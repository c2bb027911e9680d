"""The Rules tab: every kept rule, judged by the same weights and criterion."""
