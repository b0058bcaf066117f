source: duke
