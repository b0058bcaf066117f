"""One report script for each kind of table or figure, and the published numbers."""
