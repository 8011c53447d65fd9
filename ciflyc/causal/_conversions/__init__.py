"""From one graph to another: between the classes, and to projections, moral graphs and closures."""
