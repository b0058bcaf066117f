"""The self-contained report page, with the scorecard and the guide that go with it."""
