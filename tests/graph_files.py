"""Small graph files for the readers' tests, and a way to compare what they give."""

import pytest

import apasp_bench as ab

# One weighted graph in every text format that has weights: a triangle and a pendant edge.
EDGES = {("1", "2"): 2.5, ("2", "3"): 3, ("1", "3"): 7, ("3", "4"): 0}
SAMPLES = {
    "g.txt": "# a graph\n1 2 2.5\n2 3 3\n3 1 7\n3 4 0\n",
    "g.csv": 'Source,Target,Note,Weight\n1,2,"a, b",2.5\n2,3,,3\n3,1,c,7\n3,4,d,0\n',
    "g.edgelist": "1 2 {'weight': 2.5}\n2 3 {'weight': 3}\n3 1 {'weight': 7}\n3 4 {'weight': 0}\n",
    "out.g": "% sym posweighted\n% 4 4 4\n1 2 2.5\n2 3 3\n3 1 7\n3 4 0\n",
    "g.mtx": "%%MatrixMarket matrix coordinate real general\n4 4 4\n1 2 2.5\n2 3 3\n3 1 7\n3 4 0\n",
    "g.gr": "c a graph\np sp 4 4\na 1 2 2.5\na 2 3 3\na 3 1 7\na 3 4 0\n",
    "g.graph": "4 4 1\n2 2.5 3 7\n1 2.5 3 3\n1 7 2 3 4 0\n3 0\n",
    "g.net": '*Vertices 4\n1 "a b"\n2 c\n3 d\n4 e\n*Arcs\n1 2 2.5\n*Edges\n2 3 3\n3 1 7\n3 4 0\n',
    "g.gml": """graph [
        node [ id 1 ] node [ id 2 ] node [ id 3 label "[c]" ] node [ id 4 ]
        edge [ source 1 target 2 value 2.5 ] edge [ source 2 target 3 value 3 ]
        edge [ source 3 target 1 value 7 ] edge [ source 3 target 4 value 0 ]
        ]""",
    "g.graphml": """<?xml version="1.0" encoding="UTF-8"?><graphml>
        <key id="k" for="edge" attr.name="weight"><default>3</default></key><graph>
        <node id="1"/><node id="2"/><node id="3"/><node id="4"/>
        <edge source="1" target="2"><data key="k">2.5</data></edge><edge source="2" target="3"/>
        <edge source="3" target="1"><data key="k">7</data></edge>
        <edge source="3" target="4"><data key="k">0</data></edge></graph></graphml>""",
    "g.gexf": """<?xml version="1.0" encoding="UTF-8"?><gexf><graph>
        <nodes><node id="1"/><node id="2"/><node id="3"/><node id="4"/></nodes><edges count="4">
        <edge source="1" target="2" weight="2.5"/><edge source="2" target="3" weight="3"/>
        <edge source="3" target="1" weight="7"/><edge source="3" target="4" weight="0"/>
        </edges></graph></gexf>""",
}


def edges_of(graph):
    """The weight of each edge, by its sorted labels. None if the graph is unweighted."""
    weights = graph.weights.tolist() if graph.weighted else [None] * len(graph.indices)
    arcs = zip(graph.tails, graph.indices, weights, strict=True)
    return {tuple(sorted((graph.labels[u], graph.labels[v]))): weight for u, v, weight in arcs}


def hops(*pairs):
    """`hops("12", "23")` is the unweighted path 1 - 2 - 3, as `edges_of` gives it."""
    return {tuple(sorted(pair)): None for pair in pairs}


def load(folder, content, name="g.txt", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return ab.load_graph(path, **options)


def refusal(folder, content, name="g.txt", **options):
    """The message, which must be one line that names the file."""
    with pytest.raises(ab.InputError) as caught:
        load(folder, content, name, **options)
    message = str(caught.value)
    assert message.startswith(str(folder / name))
    assert "\n" not in message
    return message.removeprefix(str(folder / name))
