"""From stored runs to tables, figures and the report page. Nothing here solves."""
