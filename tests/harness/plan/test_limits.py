"""A config or an override that is too large is refused."""

import pytest
from planning import GRID, experiment, write

from mini_eg.errors import InputError
from mini_eg.harness.plan.build import plans

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def tower(first, line):
    return f"a0: {first}\n" + "".join(f"a{i}: {line(i)}\n" for i in range(1, 10))


HUGE = {
    "aliases": tower("&a0 [x]", lambda i: f"&a{i} [{f'*a{i - 1},' * 9}]"),
    "merges": tower("&a0 {x: 1}", lambda i: f"&a{i} {{<<: [{f'*a{i - 1},' * 9}]}}"),
    "lists of lookups": tower("[x]", lambda i: str([f"${{..a{i - 1}}}"] * 9)),
    "joined lookups": tower("''", lambda i: repr(f"${{.a{i - 1}}}" * 9)),
    "selections": tower("''", lambda i: repr(f"${{oc.select:experiments.huge.a{i - 1}}}" * 9)),
    "long text": tower("x" * 9999, lambda i: repr(f"${{.a{i - 1}}}" * 2)),
    "values": f"a: [{'1,' * 30_000}]",
    "bytes": "#" * 2_000_000,
    "brackets": "a: " + "[" * 50 + "]" * 50,
    "itself": "a: &a [*a]",
}


@pytest.mark.parametrize("kind", HUGE)
def test_a_huge_config_is_refused_and_stops_nothing_else(kind):
    write("experiment/huge.yaml", GRID + HUGE[kind])
    assert experiment(GRID).cells
    with pytest.raises(InputError, match=r"huge\.yaml: it is (too large|nested too deeply)"):
        plans("run", ["experiment=huge"])


def test_a_defaults_list_does_not_lead_around_the_limits():
    write("experiment/parts/huge.yaml", HUGE["aliases"])
    with pytest.raises(InputError, match="too large"):
        experiment("defaults: [parts/huge@_here_, _self_]\n" + GRID)


@pytest.mark.parametrize(
    "words",
    [
        ["beta=" + "[" * 5000],
        ["experiments.e" + ".a" * 5000 + "=1"],
        [f"beta=[{'1,' * 30_000}1]"],
        ["-m", "seed=range(1000000000000)"],
        ["-m", "seed=range(40)", "trials=range(1,40)"],
        ["a0=x", *(f"a{i}={f'${{.a{i - 1}}}' * 9}" for i in range(1, 10))],
    ],
    ids=range(6),
)
def test_a_huge_override_is_refused(words):
    with pytest.raises(InputError, match="may have"):
        experiment(GRID, *words)
