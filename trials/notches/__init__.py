"""Holds gtpost's estimate of the discretisation error against refined meshes of seeded notches."""
