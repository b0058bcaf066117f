"""The one place that decides how a solve ends: the rule for success, the loop's limits, and the message."""
