"""From a path to a graph."""

import gzip
from pathlib import Path

import numpy as np

from ..graph import Graph
from .edges import Edges, Weights


def read_file(path: Path, weights: str, format: str | None) -> Graph:
    data = path.read_bytes()
    text = (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode()
    rows = [row for line in text.splitlines() if (row := line.split()) and row[0][0] not in "#%"]
    labels, ends = np.unique([row[:2] for row in rows], return_inverse=True)
    edges = Edges("edge list", labels.tolist(), *ends.reshape(-1, 2).T)
    if weights != "ignore" and rows and len(rows[0]) > 2:
        edges.weights = Weights(np.array([float(row[2]) for row in rows]), "column 3")
    return edges.to_graph(path.name, weights == "ignore")
