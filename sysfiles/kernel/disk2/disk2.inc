; The Disk II controller's switches. Add slot x 16.

DISK_PHASE_OFF = $C080          ; + phase x 2
DISK_PHASE_ON  = $C081
DISK_MOTOR_OFF = $C088
DISK_MOTOR_ON  = $C089
DISK_DRIVE_1   = $C08A          ; + 1 for drive 2
DISK_SHIFT     = $C08C          ; Q6 off: the data latch
DISK_LOAD      = $C08D          ; Q6 on
DISK_READ      = $C08E          ; Q7 off; with Q6 on, bit 7 is write protection
DISK_WRITE     = $C08F          ; Q7 on

DISK_BLOCKS    = 280
