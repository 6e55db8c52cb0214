"""Partial tables, listed from either end of the network until the two halves meet.

At each node the partial tables are sorted by cost. Those that cannot stay under the limit are dropped; those that
cannot reach it are lumped into one entry of cost SURE; those that tie exactly are merged. No weight is computed here,
so the work is known before the expensive arithmetic begins.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from . import work
from .bounds import IMPOSSIBLE
from .network import Layer, Network
from .ragged import Array, chunks, offsets, spread

SURE = -1


@dataclass(frozen=True)
class Entries:
    """The partial tables at some consecutive nodes, and how each arose from the entries of the step before."""

    starts: Array  # where each node's entries start
    costs: Array
    keys: Array | None
    # An entry is a group of extensions. A parent past the last entry stands for a node's entries up to that one.
    groups: Array
    edges: Array
    parents: Array

    def nodes(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class Stage:
    """One step of a half: the edges of a layer, in the order of the nodes that they lead to."""

    def __init__(self, network: Network, layer: Layer, is_forward: bool, before: "Half", ahead: tuple[Array, Array]):
        self.screen, self.layer, self.before = network.screen, layer, before
        self.span = network.limit + self.screen.error + 3
        tails, heads = (layer.sources, layer.targets) if is_forward else (layer.targets, layer.sources)
        least, most = ahead
        ranked = before.nodes * self.span + before.costs
        base = tails.astype(np.int64) * self.span

        def count_up_to(costs: Array) -> Array:
            return np.searchsorted(ranked, base + np.clip(costs, SURE, self.span - 2), side="right")

        room = network.limit - layer.costs
        self.open_from = count_up_to(room - most[heads] - self.screen.error - 1)
        self.open_count = count_up_to(room - least[heads] + self.screen.error) - self.open_from
        self.has_sure = self.open_from > before.starts[tails]
        self.heads, self.width = heads, len(least)
        self.sizes = np.bincount(heads, self.open_count + self.has_sure, self.width).astype(np.int64)
        self.size = int(self.sizes.sum())

    @cached_property
    def _edges_by_head(self) -> tuple[Array, Array]:
        used = np.flatnonzero(self.open_count + self.has_sure)
        heads = self.heads[used]
        order = np.argsort(heads.astype(np.uint16) if self.width <= 1 << 16 else heads, kind="stable")
        return used[order], offsets(np.bincount(heads, minlength=self.width))

    def entries(self, start: int, stop: int) -> Entries:
        """Extend the half to the nodes from `start` up to `stop`."""
        order, firsts = self._edges_by_head
        edges = order[firsts[start] : firsts[stop]]
        owners, parents = spread(self.open_from[edges], self.open_count[edges])
        sure = np.flatnonzero(self.has_sure[edges])
        costs = np.concatenate((self.before.costs[parents] + self.layer.costs[edges][owners], np.full(len(sure), SURE)))
        parents = np.concatenate((parents, self.open_from[edges[sure]] - 1 + len(self.before.costs)))
        owners = np.concatenate((owners, sure))
        nodes = (self.heads[edges].astype(np.int64) - start)[owners]
        order = np.argsort(nodes * self.span + costs)
        nodes, costs, parents, owners = nodes[order], costs[order], parents[order], owners[order]
        is_new = np.ones(len(costs), dtype=bool)
        is_new[1:] = (nodes[1:] != nodes[:-1]) | (costs[1:] != SURE)
        keys = None
        if self.screen.keys is not None and self.before.keys is not None:
            parts = zip(self.layer.cells, self.layer.places, strict=True)
            edge_keys = sum((self.screen.keys[cell][place[edges]] for cell, place in parts), np.zeros_like(edges))
            keys = self.before.keys.take(parents, mode="clip") + edge_keys[owners]
            is_near = (nodes[1:] == nodes[:-1]) & (costs[:-1] != SURE) & (np.diff(costs) <= 2 * self.screen.error)
            near = np.flatnonzero(is_near)
            is_new[near + 1] = keys[near + 1] != keys[near]
        groups = np.flatnonzero(is_new)
        starts = offsets(np.bincount(nodes[groups], minlength=stop - start))
        keys = None if keys is None else keys[groups]
        return Entries(starts, costs[groups], keys, groups, edges[owners].astype(np.int32), parents.astype(np.int32))

    def release(self) -> None:
        """Free what only `entries` needs, once they are all stored."""
        del self.open_from, self.open_count, self.has_sure, self._edges_by_head
        del self.before.nodes, self.before.costs, self.before.keys

    def fill(self, tables: Array, edges: Array, parents: Array) -> None:
        """Write into each row of `tables` the counts of a partial table that ends with this edge."""
        stage = self
        while True:
            for cell, place in zip(stage.layer.cells, stage.layer.places, strict=True):
                tables[:, cell] = place[edges].astype(np.int64) + self.screen.windows[cell].start
            half = stage.before
            if half.stage is None:
                return
            stage, edges, parents = half.stage, half.example_edges[parents], half.example_parents[parents]


class Half:
    """The entries at every node of one layer."""

    def __init__(self, stage: Stage | None, parts: list[Entries]) -> None:
        self.stage = stage
        self.parts = [replace(part, keys=None) for part in parts]
        self.starts = offsets(np.concatenate([np.diff(part.starts) for part in parts]))
        self.nodes = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))
        self.costs = np.concatenate([part.costs for part in parts])
        keys = [part.keys for part in parts if part.keys is not None]
        self.keys = np.concatenate(keys) if keys else None
        self.example_edges = np.concatenate([part.edges[part.groups] for part in parts])
        self.example_parents = np.concatenate([part.parents[part.groups] for part in parts])

    @classmethod
    def empty(cls, keys: list[Array] | None) -> "Half":
        """The one partial table with no cell filled."""
        zero = np.zeros(1, dtype=np.int64)
        key = None if keys is None else zero.astype(keys[0].dtype)
        return cls(None, [Entries(np.arange(2), zero, key, zero, zero, zero)])


def meet(network: Network) -> tuple[Stage, Stage]:
    """Grow the smaller half until each is one step from the same layer. These last steps are not stored."""
    layers, keys = network.layers, network.screen.keys
    behind, ahead = _extremes(layers, is_forward=True), _extremes(layers[::-1], is_forward=False)[::-1]
    work.require(max(len(least) for least, _ in ahead) * (network.limit + network.screen.error + 3), 2**63 - 1)
    left, right = 0, len(layers) - 1
    forward = Stage(network, layers[left], True, Half.empty(keys), ahead[left + 1])
    backward = Stage(network, layers[right], False, Half.empty(keys), behind[right])
    stored = 0
    while right - left > 1:
        size = min(forward.size, backward.size)
        work.require(size, work.MAX_LIST)
        work.require(stored + size * (right - left - 1), work.MAX_STORED)
        stored += size
        if forward.size <= backward.size:
            left += 1
            forward = Stage(network, layers[left], True, _stored(forward), ahead[left + 1])
        else:
            right -= 1
            backward = Stage(network, layers[right], False, _stored(backward), behind[right])
    return forward, backward


def _stored(stage: Stage) -> Half:
    half = Half(stage, [stage.entries(start, stop) for start, stop in chunks(stage.sizes)])
    stage.release()
    return half


def _extremes(layers: list[Layer], is_forward: bool) -> list[tuple[Array, Array]]:
    """For the nodes of each layer, the least and the greatest cost of a path to them from one end."""
    found = [(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))]
    for layer in layers:
        tails, heads = (layer.sources, layer.targets) if is_forward else (layer.targets, layer.sources)
        width = int(heads.max()) + 1
        least, most = np.full(width, IMPOSSIBLE), np.zeros(width, dtype=np.int64)
        np.minimum.at(least, heads, found[-1][0][tails] + layer.costs)
        np.maximum.at(most, heads, found[-1][1][tails] + layer.costs)
        found.append((least, most))
    return found
