"""Min-max problems. The unknown holds the minimising player's variables and the maximising player's."""
