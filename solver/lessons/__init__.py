"""Small examples with traces recorded from the real methods, for the Learn pages."""
