"""Pictures and pages. They show an assessment and compute none of it."""
