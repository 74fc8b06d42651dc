"""From the user's own files to a first study."""
