name: dask
address: null  # a scheduler, such as tcp://HOST:8786; null starts a local cluster
timeout: 30  # seconds to wait for the scheduler
