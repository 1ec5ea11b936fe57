"""The search for a graph on which an algorithm breaks its guarantee."""
