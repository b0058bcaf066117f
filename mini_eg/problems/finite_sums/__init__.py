"""Problems whose operator is a mean of many terms, which the stochastic methods sample."""
