; The parts of CMD that are never needed while a module's own code runs.

!source "sysfiles/cmd/modexec.s"
!source "sysfiles/cmd/link.s"
!source "sysfiles/cmd/errors.s"
!source "sysfiles/cmd/catalog.s"
!source "sysfiles/cmd/directories.s"
