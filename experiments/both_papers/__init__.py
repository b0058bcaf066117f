"""What is said across both papers: the scorecard, the findings and their shared columns."""
