"""Graph formats: GraphML, GML, JSON and EPANET."""
