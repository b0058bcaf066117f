"""The data sets that are known by name, all from the LIBSVM collection of Chang and Lin."""

from dataclasses import dataclass

from mini_eg.errors import unknown_name


@dataclass(frozen=True)
class DatasetInfo:
    """A named set. `sha256` is the hash of the unpacked text, so a repacked copy still matches.

    `file` is its file's name, `samples` and `features` give its shape, and `origin` says whose it is.
    """

    file: str
    samples: int
    features: int
    sha256: str
    origin: str


CATALOG: dict[str, DatasetInfo] = {
    "colon-cancer": DatasetInfo(
        file="colon-cancer.bz2",
        samples=62,
        features=2000,
        sha256="647eb57da9d5df273c8728a19033d80cf09bca70f4d35d1a2de5a281036bf35b",
        origin="Alon et al. 1999",
    ),
    "duke": DatasetInfo(
        file="duke.bz2",
        samples=44,
        features=7129,
        sha256="bf4e619c4b6b4b934164dfd860f323dddd777e75ada05f162b5c4d537e76b7b2",
        origin="West et al. 2001",
    ),
    "leu": DatasetInfo(
        file="leu.bz2",
        samples=38,
        features=7129,
        sha256="95d1d089712937c6661d3beb218bcb02be5b0f7c17c13cbdbb19787b1fce87f8",
        origin="Golub et al. 1999",
    ),
}


def look_up(name: str) -> DatasetInfo:
    if name not in CATALOG:
        raise unknown_name("data set", name, CATALOG)
    return CATALOG[name]
