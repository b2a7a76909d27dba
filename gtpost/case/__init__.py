"""The case file: what to assess, and against what duty."""
