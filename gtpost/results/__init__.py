"""The assessment as data, and the files that hold it."""
