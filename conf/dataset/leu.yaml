source: leu
