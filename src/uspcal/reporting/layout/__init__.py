"""What the renderers share beyond the document model: all of the geometry that is not drawing. Lengths are points."""
