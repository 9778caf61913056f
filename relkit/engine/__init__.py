"""Decision diagrams on integers and numpy. Nothing here knows names or sympy."""
