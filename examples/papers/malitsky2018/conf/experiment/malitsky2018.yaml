title: Malitsky (2018), Sun's problem on a simplex
methods: [algorithm2, tseng]
cases: [sun_on_simplex]
stop: own
tol: 1.0e-6
trials: 1
published:
  source: sun.csv
  rename: {Alg. 1: null}  # we have not written it
published_trials: 1
claims:
  - id: projections
    says: Alg. 2 needs fewer evaluations and fewer projections than FBF.
    note: This is our reading of the table, and no quotation.
    leader: algorithm2
    rivals: [tseng]
    measure: [nf, info.prox]
