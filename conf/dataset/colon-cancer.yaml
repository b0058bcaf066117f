source: colon-cancer
