"""Hot disks whose load history decides their life: a thermal transient, or a mission."""
