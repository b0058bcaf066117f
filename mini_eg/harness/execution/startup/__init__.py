"""This folder goes on the path of the Python processes that a run starts, for its `sitecustomize`."""
