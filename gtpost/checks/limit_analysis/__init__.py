"""The speed at which a disk collapses if its metal may bend. It is not in the standard."""
