"""From stored runs to the tidy frames that verdicts, tables and figures are made from."""
