"""The paper's adversarial sequences."""

from boundlab import Instance, whole_number

#: Figure 3: the matching that each edge of a gadget's path v1..v10 is meant to join.
GADGET_PATH = (2, 1, 3, 2, 1, 2, 3, 1, 2)


def single_edge() -> Instance:
    """Sections 3.1 to 3.3, sequence 1: one edge."""
    return Instance([("u", "v")], "min-index-edge")


def middle_first() -> Instance:
    """Section 3.1, sequence 2: a path of three edges, the middle one first."""
    return Instance([("u", "v"), ("u", "z"), ("v", "w")], "min-index-path")


def comb(n: int = 4) -> Instance:
    """Section 3.2, sequence 2: a path of 2n + 1 edges, even ones first; then leaves on the inner vertices."""
    n = whole_number("n", n, 1, 1_000_000)
    positions = [*range(2, 2 * n + 1, 2), *range(1, 2 * n + 2, 2)]
    path = [(f"v{k - 1}", f"v{k}") for k in positions]
    return Instance(path + [(f"v{k}", f"leaf{k}") for k in range(1, 2 * n + 1)], f"min-index-comb-{n}")


def gadgets(n: int = 2) -> Instance:
    """Section 3.2, sequence 3: a chain of n gadgets, whose edges arrive matching by matching."""
    n = whole_number("n", n, 1, 300_000)
    layers: dict[int, list[tuple[str, str]]] = {1: [], 2: [], 3: [], 4: []}
    for copy in range(1, n + 1):
        for k, matching in enumerate(GADGET_PATH, 1):
            layers[matching].append((f"g{copy}v{k}", f"g{copy}v{k + 1}"))
        layers[3].append((f"g{copy}v6", f"g{copy + 1}v5" if copy < n else "end"))
        layers[4] += [(f"g{copy}v{k}", f"g{copy}leaf{k}") for k in (5, 6)]
    return Instance([edge for layer in layers.values() for edge in layer], f"min-index-gadgets-{n}")


def regular(d: int = 3) -> Instance:
    """Section 3.3, sequence d: d - 1 perfect matchings of a bipartite graph; then a leaf on each vertex."""
    side = whole_number("d", d, 1, 1000) - 1
    edges = [(f"a{k}", f"b{(k + shift) % side}") for shift in range(side) for k in range(side)]
    edges += [(f"{part}{k}", f"leaf-{part}{k}") for part in "ab" for k in range(side)]
    return Instance(edges or single_edge(), f"min-index-regular-{side + 1}")


def fibonacci_path(n: int = 4) -> Instance:
    """Section 4: a path that grows at both ends, stopped after round n by leaves on its inner vertices."""
    n = whole_number("n", n, 1, 1_000_000)
    edges = [("l1", "r1")]
    edges += [(f"{side}{k - 1}", f"{side}{k}") for k in range(2, n + 1) for side in "lr"]
    edges += [(f"{side}{k}", f"leaf-{side}{k}") for k in range(1, n - 1) for side in "lr"]
    return Instance(edges, f"fibonacci-path-{n}")
