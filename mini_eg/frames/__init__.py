"""From stored runs to one experiment's frame of runs, in groups by case, method and variant."""
