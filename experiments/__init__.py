"""The code that no config can express: a folder for each paper, one for both, and one for our comparisons."""
