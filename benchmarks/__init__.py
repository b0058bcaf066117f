"""Speed, as ratios within one run on one thread: `make bench`."""
