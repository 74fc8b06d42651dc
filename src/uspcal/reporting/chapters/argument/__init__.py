"""The case for one method's figure, in a segment's chapter, that on revision risk, the annex or the workbench."""
