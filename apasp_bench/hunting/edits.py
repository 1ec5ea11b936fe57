"""Small random changes to a graph, mostly near the path that errs most."""

from dataclasses import replace

import numpy as np

from .shapes import Rng, log_uniform, pick
from .sketch import Sketch


def edited(rng: Rng, sketch: Sketch, path: list[int], weighted: bool) -> Sketch:
    """The sketch after one to three edits. It may have a few more vertices."""
    edits = [_join, _cut, _rewire, _sprout, _sprout, _subdivide, _swap_labels]
    edits += [_reweigh] * 3 * weighted
    for _ in range(log_uniform(rng, 1, 3)):
        vertex = pick(rng, path if path and rng.random() < 0.7 else range(sketch.n))
        if rng.random() < 0.3:
            vertex = _step_from(rng, sketch, vertex)
        sketch = pick(rng, edits)(rng, sketch, vertex)
    return sketch


def multiplied(rng: Rng, sketch: Sketch, path: list[int], weighted: bool) -> Sketch:
    """The path's component, and edited copies of it in place of all the others."""
    inside = sketch.component_of(path[0])
    inside[path] = True
    piece, within = sketch.deleting(~inside), (np.cumsum(inside) - 1)[path].tolist()
    parts, room = [piece], sketch.n - piece.n
    while len(parts) < 64 and (copy := edited(rng, piece, within, weighted)).n <= room:
        parts.append(copy)
        room -= copy.n
    return Sketch.side_by_side(parts, sketch.n)


def _edges_at(sketch: Sketch, vertex: int) -> np.ndarray:
    return np.flatnonzero((sketch.ends == vertex).any(axis=1))


def _step_from(rng: Rng, sketch: Sketch, vertex: int) -> int:
    """A random neighbour, or the vertex itself if it has none."""
    edges = _edges_at(sketch, vertex)
    return int(sketch.ends[rng.choice(edges)].sum()) - vertex if len(edges) else vertex


def _weight_near(rng: Rng, sketch: Sketch, vertex: int) -> float:
    near = sketch.weights[_edges_at(sketch, vertex)].tolist()
    return pick(rng, near) if near else 1


def _spare_vertex(sketch: Sketch) -> int:
    """An isolated vertex, so that n and the thresholds stay as they are, or else a new one."""
    return int(np.argmin(np.bincount(sketch.ends.ravel(), minlength=sketch.n + 1)))


def _join(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    other = vertex
    for _ in range(rng.integers(2, 5)):
        other = _step_from(rng, sketch, other)
    if other == vertex or rng.random() < 0.3:
        other = int(rng.integers(sketch.n))
    return sketch.adding([vertex, other], _weight_near(rng, sketch, vertex))


def _cut(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    if not len(edges := _edges_at(sketch, vertex)):
        return sketch
    return sketch.with_edges(np.arange(len(sketch.ends)) != rng.choice(edges))


def _rewire(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    return _join(rng, _cut(rng, sketch, vertex), vertex)


def _sprout(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    weight = pick(rng, (_weight_near(rng, sketch, vertex), sketch.weights.min(initial=1).item()))
    for _ in range(log_uniform(rng, 1, 4)):
        sketch = sketch.adding([vertex, _spare_vertex(sketch)], weight)
    return sketch


def _subdivide(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    if not len(edges := _edges_at(sketch, vertex)):
        return sketch
    edge, middle = rng.choice(edges), _spare_vertex(sketch)
    halves = [[end, middle] for end in sketch.ends[edge]]
    rest = sketch.with_edges(np.arange(len(sketch.ends)) != edge)
    return rest.adding(halves, sketch.weights[edge].item())


def _swap_labels(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    numbers, other = np.arange(sketch.n), pick(rng, (0, sketch.n - 1, int(rng.integers(sketch.n))))
    numbers[[vertex, other]] = other, vertex
    return sketch.renumbered(numbers)


def _reweigh(rng: Rng, sketch: Sketch, vertex: int) -> Sketch:
    if not len(edges := _edges_at(sketch, vertex)):
        return sketch
    base = pick(rng, (_weight_near(rng, sketch, vertex), rng.choice(sketch.weights).item()))
    if isinstance(base, float):
        weight = base * pick(rng, (0, 0.01, 0.5, 0.999, 1, 1.001, 2))
    else:
        weight = pick(rng, (0, 1, base // 2, max(0, base - 1), base, base + 1, 2 * base))
    weights = sketch.weights.copy()
    weights[edges if rng.random() < 0.2 else rng.choice(edges)] = min(weight, 2**40)
    return replace(sketch, weights=weights)
