"""What a paper says in words: the kinds of claim, and how each is judged."""
