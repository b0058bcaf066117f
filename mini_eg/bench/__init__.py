"""The harness: config -> cells -> jobs -> executor -> parquet store. It knows no paper."""
